// The web page as it is built, on a plain file host.
import assert from "node:assert";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { after, afterEach, it } from "node:test";
import { brotliCompressSync, gzipSync } from "node:zlib";

import { example, language, launch, PATIENCE, root, screenshot, until } from "./browser.mjs";

const folder = join(root, "editors/web/dist");
const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

// It is in a subfolder, sends no special headers, and does not know the type of WebAssembly.
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const host = createServer((request, response) => {
  const name = request.url.replace("/course/ll1/", "") || "index.html";
  response.writeHead(files.has(name) ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" }).end(files.get(name));
}).listen(0, "127.0.0.1");
await once(host, "listening");
const address = `http://127.0.0.1:${host.address().port}/course/ll1/`;

const browser = await launch();
let context, page, faults;
after(() => Promise.all([browser.close(), host.close()]));
afterEach(async () => {
  await context.close();
  assert.deepEqual(faults, []);
});

async function open(fragment = "", options = {}) {
  await openBrowser(options);
  await page.goto(address + fragment);
  await shows(".verdict");
}

async function openBrowser(options = {}) {
  context = await browser.newContext({ viewport: { width: 1400, height: 800 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
  context.setDefaultTimeout(PATIENCE);
  page = await context.newPage();
  faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => !request.url().startsWith(address) && faults.push(`asked for ${request.url()}`));
}

async function openTab(fragment = "") {
  page = await context.newPage();
  await page.goto(address + fragment);
}

const linkTo = (grammar) => `#grammar=${encodeURIComponent(grammar)}`;
const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const press = async (...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

const button = (name) => page.getByRole("button", { name, exact: typeof name === "string" });
const editorText = async () => (await page.locator(".cm-line").allTextContents()).join("\n");
const editorHas = (text) => until(`just ${text}`, async () => (await editorText()) === text);
const editorShows = (text) => until(text, async () => (await editorText()).includes(text));

async function replaceText(text) {
  await page.locator(".cm-content").focus();
  await press("Control+a");
  await page.keyboard.insertText(text);
}

async function choose(menu, item) {
  await button(menu).click();
  await page.locator(":popover-open").getByRole("button", { name: item, exact: typeof item === "string" }).click();
}

async function save(item) {
  const [download] = await Promise.all([page.waitForEvent("download"), choose("Save", item)]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

/** The titles in the Open menu. */
async function savedGrammars() {
  await button("Open").click();
  const titles = await page.locator("#saved .symbols").allTextContents();
  await press("Escape");
  return titles;
}

it("opens on an example with diagnostics, hints, colours and the panel, in under 2.4 MB", async (test) => {
  await open();
  await shows(".verdict", "not LL(1)");
  await shows(".cm-lintRange-error", "Sum");
  await shows(".hint[data-label*=FOLLOW]");
  await shows(".colour-head", "Block");
  await shows(".problem", "2 tokens of lookahead");
  await screenshot(page, "web-light");
  const size = (compress) => [...files.values()].reduce((sum, bytes) => sum + compress(bytes).length, 0);
  test.diagnostic(`${size(gzipSync)} bytes with gzip, ${size(brotliCompressSync)} with Brotli`);
  assert(size(gzipSync) < 2_400_000);
});

it("explains and repairs a grammar by keyboard alone", async () => {
  await open(linkTo("E -> E + n | n\n"), { colorScheme: "dark" });
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(22, 25, 29)");
  await until("the editor's focus", async () => {
    await press("Tab");
    return page.evaluate(() => document.activeElement.matches(".cm-content"));
  });
  await press("Control+i");
  await shows(".cm-tooltip-hover", "FIRST");
  await press("Escape", "F8", "Control+.");
  await shows(".fixes :focus", "left recursion");
  await screenshot(page, "web-dark");
  await press("Enter");
  await shows(".verdict.good");
  await editorShows("E' -> + n E' | ε");
  await press("Tab");
  await page.keyboard.type("n+n");
  await shows(".outcome", "Accepted");
});

it("shows a conflict's diagnostic and its derivations at one key", async () => {
  await open(linkTo("S -> a b | a c\n"));
  await shows(".cm-lintRange-error");
  await page.locator(".cm-content").focus();
  await press("F8", "ArrowLeft", "Control+i");
  await shows(".cm-tooltip-hover", /can both start with.*⇒/s);
  await press("Escape");
  await page.locator(".cm-tooltip-hover").waitFor({ state: "detached" });
});

it("shows a conflict's derivations on hover, and repairs the whole grammar from the toolbar", async () => {
  await open();
  await page.locator(".cm-lintRange-error").first().hover();
  await shows(".cm-tooltip-hover", "⇒");
  await screenshot(page, "web-hover");
  await button("Make it LL(1)").click();
  await shows(".verdict.good");
  await button("Make it LL(1)").click();
  await shows("#notice", "no conflict");
  assert.match((await save(/^A report/)).text, /id="grammar"/);
});

it("puts a new head at the margin, and completes ε", async () => {
  await open();
  await replaceText("S -> a B\n   | b");
  await page.keyboard.type("\n| c\nB -> \\eps");
  await shows(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) [aria-selected]", "ε");
  await press("Tab");
  await editorShows("S -> a B\n   | b\n   | c\nB -> ε");
});

it("imports another tool's grammar by a quick fix", async () => {
  await open(linkTo("grammar List;\nlist : WORD (',' WORD)* EOF ;\nWORD : [a-z]+ ;\n"));
  await shows(".problem", "ANTLR");
  await button("Quick fix").click();
  await page.locator(".fixes button").first().click();
  await editorShows("%token WORD /[a-z]+/");
  await shows(".verdict.good");
});

it("opens an example, and keeps the grammar across a reload", async () => {
  await open();
  await choose("Open", "textbook");
  await shows(".reading", "compact");
  assert.equal(await editorText(), example("textbook"));
  await replaceText("Kept -> x");
  await page.reload();
  await shows(".reading", "Kept");
});

it("shares a grammar in a link, which does not replace the reader's own", async () => {
  const grammar = "// <img src=x onerror=alert(1)> 100% é\nS -> '<script>' | '#' '&' (S) ε.\n";
  await open();
  await replaceText(grammar);
  await button("Share").click();
  await shows("#notice", "copied");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await replaceText("Own -> x");
  await until("the link to leave the address", () => page.url() === address);

  await openTab(new URL(link).hash);
  await shows(".hint");
  assert.equal(await editorText(), grammar);
  await page.locator(".colour-head").hover();
  await shows(".cm-tooltip-hover", "<img src=x");
  assert.equal(await page.locator("img[src], body script").count(), 0);
  await page.goto(address);
  await editorShows("Own -> x");
});

it("keeps a saved grammar when a second tab pastes over it, or edits it too", async () => {
  await open();
  await replaceText("Saved -> a");
  await openTab();
  const first = page;
  await editorHas("Saved -> a");
  await openTab();
  await replaceText("Pasted -> b");
  await first.reload();
  page = first;
  await editorHas("Saved -> a");
  assert.deepEqual(await savedGrammars(), ["Pasted -> b", "Saved -> a"]);

  await openTab();
  await choose("Open", /^Saved/);
  for (const [tab, key] of [[page, "x"], [first, "y"]]) {
    page = tab;
    await page.locator(".cm-content").focus();
    await press("End", key, key);
  }
  assert.deepEqual(await savedGrammars(), ["Saved -> ayy", "Saved -> axx", "Pasted -> b"]);
});

it("keeps the user's grammar through an example and an edited link, until it is removed", async () => {
  await open();
  await replaceText("// Mine.\nOwn -> x");
  await choose("Open", "json");
  await page.goto(address + linkTo("Linked -> y"));
  await editorHas("Linked -> y");
  await page.locator(".cm-content").focus();
  await press("End", "z");
  await page.reload();
  await editorHas("Linked -> yz");
  assert.deepEqual(await savedGrammars(), ["Linked -> yz", "Own -> x"]);
  await choose("Open", /^Own/);
  await editorHas("// Mine.\nOwn -> x");

  page.once("dialog", (dialog) => dialog.accept());
  await choose("Open", "Remove Linked -> yz");
  await screenshot(page, "web-open");
  await press("Escape");
  assert.deepEqual(await savedGrammars(), ["Own -> x"]);
});

it("carries over what an earlier version of the page stored, and opens its links", async () => {
  await open();
  await page.evaluate(() => {
    localStorage.setItem("ll1.grammar", "Last -> é\n  | ε\n");
    sessionStorage.setItem("ll1.grammar", "Tab -> t");
  });
  await page.reload();
  await editorHas("Tab -> t");
  await replaceText("Other -> o");
  await openTab("#grammar=E%27%20-%3E%20%28%20E%20%29%20%7C%20%CE%B5%2E%0A");
  await editorHas("E' -> ( E ) | ε.\n");
  assert.deepEqual((await savedGrammars()).sort(), ["Last -> é", "Other -> o", "Tab -> t"]);
  await choose("Open", /^Last/);
  await editorHas("Last -> é\n  | ε\n");
});

it("opens an earlier version's grammar that there is no room to copy, and says that it cannot keep an edit", async () => {
  await open();
  await page.evaluate(() => {
    localStorage.setItem("ll1.grammar", "Last -> a");
    for (let size = 1 << 23, count = 0; size >= 1; ) {
      try {
        localStorage.setItem(`${count++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await openTab();
  await editorHas("Last -> a");
  await page.locator(".cm-content").focus();
  await press("End", "b");
  await shows("#notice", "will not outlast a reload");
  assert.equal(await page.evaluate(() => localStorage.getItem("ll1.grammar")), "Last -> a");
});

it("opens a file and saves it, and refuses one that is not UTF-8", async () => {
  await open();
  const pick = async (name, buffer) => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), choose("Open", "A file…")]);
    await chooser.setFiles({ name, mimeType: "text/plain", buffer });
  };
  await pick("wide.ll1", Buffer.from("\ufeffW → ε", "utf16le"));
  await editorHas("W → ε");
  await pick("homework.ll1", Buffer.from("\ufeffS → é S\r\n  | ε\r\n"));
  await editorHas("S → é S\n  | ε\n");
  await pick("old.ll1", Buffer.from("S -> é", "latin1"));
  await shows("#notice", "old.ll1 was not opened: it is not UTF-8");
  assert.deepEqual(await save(/^The grammar/), { name: "homework.ll1", text: "S → é S\n  | ε\n" });
  assert.deepEqual(await savedGrammars(), ["homework.ll1", "wide.ll1"]);
});

it("goes back from a link to the user's own grammar", async () => {
  await open();
  await replaceText("Own -> x");
  await page.goto(address + linkTo("Linked -> y"));
  await editorHas("Linked -> y");
  await page.goBack();
  await editorHas("Own -> x");
  await page.goForward();
  await editorHas("Linked -> y");
});

it("never types a hint into the text", async () => {
  await open();
  for (let round = 0; round < 6; round++) {
    await page.locator(".cm-content").focus();
    await press("Control+a", "Delete");
    await page.keyboard.type("S -> if C then S else S | if C then S | a\nC -> b");
    await shows(".cm-line:last-child .hint[data-label*='FIRST {b}'][data-label*=then]");
    await replaceText("S -> a");
    assert.equal((await save(/^The grammar/)).text, "S -> a");
  }
});

it("undoes straight after a button, by key and by touch", async () => {
  const grammar = "E -> E + n | n";
  await open(linkTo(grammar), { hasTouch: true });
  await button("Make it LL(1)").click();
  await editorShows("E'");
  await press("Control+z");
  await editorHas(grammar);
  await press("Control+Shift+z");
  await editorShows("E'");
  await choose("Open", "json");
  await press("Control+z");
  await editorShows("E'");
  await button("Undo").tap();
  await editorHas(grammar);
  await button("Redo").tap();
  await editorShows("E'");
});

it("says so while the server loads, and when it fails to", async () => {
  await openBrowser();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await context.route("**/ll1.wasm", (route) => held.then(() => route.continue()), { times: 1 });
  await page.goto(address);
  await shows("#verdict", "still loading");
  await button("Make it LL(1)").click();
  await shows("#notice", "still loading");
  release();
  await shows(".verdict");
  assert.equal(await page.locator("#notice").textContent(), "");

  for (const [answer, reason] of [[{ status: 404 }, "status 404"], [{ body: "damaged" }, "could not run ll1.wasm"]]) {
    await context.route("**/ll1.wasm", (route) => route.fulfill(answer));
    await openTab();
    await shows("#verdict", reason);
    for (const act of [() => button("Make it LL(1)").click(), () => choose("Save", /^A report/)]) {
      await replaceText("S -> a");
      await act();
      await shows("#notice", reason);
    }
    assert.equal((await save(/^The grammar/)).text, "S -> a");
  }
});

it("gives the line and the reason of an import that fails", async () => {
  await open(linkTo("grammar List;\nlist : WORD ;\nitem : ( WORD ;\nWORD : [a-z]+ ;\n"));
  await button("Quick fix").click();
  await shows("#notice", /Convert from ANTLR.* is not possible: line 3: \w+/);
});

it("sends nobody to a command line", async () => {
  const twoStarts = "grammar Two;\none : WORD EOF ;\ntwo : WORD WORD EOF ;\nWORD : [a-z]+ ;\n";
  await open(linkTo(twoStarts));
  await shows(".problem", "ANTLR");
  const seen = [await page.locator("#panel").innerText()];
  await button("Quick fix").click();
  await page.locator(".fixes button").first().click();
  await editorShows("%token WORD");
  seen.push(await editorText());
  await replaceText("S -> a S a | b S b | ε");
  await shows(".problem", "follow");
  await button("Make it LL(1)").click();
  await shows("#notice", "No change");
  await choose("Save", "Python");
  await shows("#notice", /not LL\(1\)/);
  seen.push(await page.locator("body").innerText());
  for (const text of seen) assert.doesNotMatch(text, /\bll1 [a-z]+|\s`?--[a-z]/);
});

it("saves a parser", async () => {
  await open(linkTo("S -> a S | b"));
  for (const [language, ending, part] of [["Python", ".py", "def parse"], ["C", ".c", "#include"], ["Rust", ".rs", "pub fn parse"], ["Java", "Parser.java", "public final class"]]) {
    const { name, text } = await save(language);
    assert(name.endsWith(ending) && text.includes(part), name);
  }
});

it("renames the whole of a name with a prime", async () => {
  await open(linkTo("E -> n E'\nE' -> + n E' | ε"));
  await page.locator(".cm-content").focus();
  await press("End", "F2");
  await shows(".rename input:focus");
  assert.equal(await page.locator(".rename input").inputValue(), "E'");
  await page.keyboard.type("Rest");
  await press("Enter");
  await editorHas("E -> n Rest\nRest -> + n Rest | ε");
});

it("offers the toolbar's quick fixes for the selection", async () => {
  await open(linkTo("S -> a b | a c | T\nT -> w x y z"));
  await shows(".cm-lintRange-error");
  await page.locator(".cm-content").focus();
  await press("Control+End", "Shift+ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowLeft");
  await button("Quick fix").click();
  await page.locator(".fixes button", { hasText: "Extract" }).click();
  await editorShows("-> y z");
});

it("refuses a link that is damaged or too long", async () => {
  await open("#grammar=S%20-%3E%20%CE");
  await shows("#notice", "damaged");
  await page.goto(address + linkTo("a".repeat(60_001)));
  await shows("#notice", "at most 60,000 characters");
  await editorShows("Block");
  await replaceText(`S -> a // ${"é".repeat(10_001)}`);
  await button("Share").click();
  await shows("#notice", "Share it as a file");
});

it("lights a step's production in the editor, and copies a tab", async () => {
  await open(linkTo("S -> a B\nB -> c | b b"));
  await page.locator("#input").fill("a b b");
  await page.locator("#steps tr", { hasText: "B → b b" }).click();
  assert.equal((await page.locator(".cm-line .production").allTextContents()).join(""), "b b");
  await button("Markdown").click();
  await shows("#copy", "Copied");
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /^\*\*Parse table/);
});

it("saves a worked solution, with the trace of the panel's input", async () => {
  await open(linkTo("S -> a S | b"));
  await page.locator("#input").fill("a b");
  const { name, text } = await save("Markdown");
  assert.equal(name, "grammar-solution.md");
  assert.match(text, /^# Worked solution.*FOLLOW, round by round.*Produce S → a S/s);
});

it("fits a phone", async () => {
  await open(linkTo(language), { viewport: { width: 360, height: 740 } });
  await button("Quick fix").click();
  await shows(".fixes button");
  await screenshot(page, "web-narrow");
  await page.locator("#input").fill("fn f() { return 1 }");
  await shows("#steps .lit", "Error");
  await page.locator(".fixes").waitFor({ state: "detached" });
  const isWholeAndInView = (row) => {
    const { top, bottom, left } = row.getBoundingClientRect();
    const isUncovered = [top + 2, bottom - 2].every((y) => row.contains(document.elementFromPoint(left + 5, y)));
    return isUncovered && [...row.cells].every((cell) => cell.scrollWidth <= cell.clientWidth);
  };
  for (let step = 0; step < 12; step++) {
    assert(await page.locator("#steps .lit").evaluate(isWholeAndInView), `${step} steps back`);
    await button("Step back").click();
  }
  await screenshot(page, "web-narrow-step");
  await page.locator("#table").scrollIntoViewIfNeeded();
  await screenshot(page, "web-narrow-panel");
  assert.deepEqual(await page.evaluate(() => [document.documentElement.scrollWidth, document.querySelector("#panel").scrollWidth]), [360, 360]);
});
