// Drives real VS Code with the packaged extension, as a user would. The steps build on one another.
import assert from "node:assert";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";

import { launch, root, screenshot, until } from "./browser.mjs";
import { startCodeServer } from "./code-server.mjs";

let browser, code, page;

async function start(options, prepare = () => {}) {
  [browser, code] = await Promise.all([launch(), startCodeServer(options)]);
  copyFileSync(join(root, "examples/statements.ll1"), join(code.folder, "statements.ll1"));
  prepare();
  page = await browser.newPage({ viewport: { width: 1400, height: 820 } });
  page.setDefaultTimeout(30_000);
  await page.goto(code.url("statements.ll1"));
}

async function stop() {
  await Promise.all([browser.close(), code.stop()]);
}

const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const status = (text) => shows(".statusbar-item", text);
const squiggles = (count) => until(`${count} squiggles`, async () => (await page.locator(".monaco-editor .squiggly-error").count()) === count);
const editorText = async () => (await page.locator(".editor-instance .view-lines").first().innerText()).replace(/[\u00a0\u200a]/g, " ");
const editorShows = (text) => until(text, async () => (await editorText()).includes(text));
const panel = () => page.frameLocator("iframe.webview").frameLocator("#active-frame");

async function quickInput(text, row) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(text);
  await shows(".quick-input-list .monaco-list-row.focused", row);
  await page.keyboard.press("Enter");
}

const command = (title) => quickInput(`>${title}`, title);
const goTo = (line, column) => quickInput(`:${line}:${column}`, `line ${line}`);

// Through the editor, because this VS Code is installed without the native module that watches files.
async function configure(settings) {
  await command("Preferences: Open Workspace Settings (JSON)");
  await shows(".tab.active", "settings.json");
  await status("JSON");
  await page.keyboard.press("Control+A");
  await page.keyboard.insertText(JSON.stringify(settings));
  await page.keyboard.press("Control+S");
  await page.locator(".tab.active:not(.dirty)", { hasText: "settings.json" }).waitFor();
  await page.locator(".tab.active", { hasText: "settings.json" }).click({ button: "middle" });
}

async function quickFix(title) {
  // VS Code drops the request if its own, which follows each move of the cursor, overtakes it.
  await until("the menu", async () => {
    await page.keyboard.press("Control+.");
    await page.waitForTimeout(1000);
    return page.locator(".action-widget .monaco-list-row.focused").isVisible();
  });
  await shows(".action-widget .monaco-list-row.focused", title);
  await screenshot(page, "vscode-quick-fix");
  await page.keyboard.press("Enter");
}

describe("in a trusted folder", () => {
  before(() => start({ trusted: true }));
  let failed;
  beforeEach(() => assert(!failed, `"${failed}" has failed; see its screenshot, vscode-failure.png`));
  afterEach(async (test) => {
    if (test.passed || failed) return;
    failed = test.name;
    await screenshot(page, "vscode-failure");
  });
  after(stop);

  it("shows diagnostics, hints and the verdict, with the server from the package", async () => {
    await status("not LL(1): 1 left recursion and 1 conflict · spaced BNF");
    await command("View: Close Primary Side Bar");
    await squiggles(2);
    await editorShows("on: ⚠id");
    await editorShows("nullable, FOLLOW: end $");
  });

  it("shows sets and the conflict's example on hover", async () => {
    await goTo(16, 2);
    await command("Show or Focus Hover");
    await shows(".monaco-hover", /FIRST\s+id\s+num/);
    await screenshot(page, "vscode-hover");
    await page.keyboard.press("Escape");
    await goTo(9, 7);
    await command("Show or Focus Hover");
    await shows(".monaco-hover", "2 tokens of lookahead would decide");
    await screenshot(page, "vscode-conflict");
    await page.keyboard.press("Escape");
  });

  it("opens the panel, whose cells lead to the source", async () => {
    await command("LL(1): Show the Report Beside the Grammar");
    await panel().locator(".verdict", { hasText: "not LL(1)" }).waitFor();
    await screenshot(page, "vscode-panel");
    await panel().locator("td.clash a", { hasText: "id ( Sum )" }).click();
    await status("Ln 10, Col 9");
  });

  it("applies both quick fixes, and the panel follows", async () => {
    await goTo(13, 9);
    await quickFix("Remove left recursion from `Sum`");
    await squiggles(1);
    await goTo(9, 10);
    await quickFix("Left-factor `Stmt` (resolves 1 conflict)");
    await squiggles(0);
    await panel().locator(".verdict.good").waitFor();
    await panel().locator("#sets a", { hasText: "StmtRest" }).waitFor();
  });

  it("renames", async () => {
    await goTo(5, 11);
    await page.keyboard.press("F2");
    await page.locator(".rename-box input").fill("Statement");
    await page.keyboard.press("Enter");
    await editorShows("Block -> Statement ; Block");
    await editorShows("Statement -> id StmtRest");
  });

  it("steps through a trace, with the table's cell lit", async () => {
    await panel().locator("#input").fill("x = 1 + y;");
    await panel().locator(".outcome", { hasText: "Accepted: 6 tokens" }).waitFor();
    for (const button of ["forward", "forward", "forward", "forward", "forward", "back"]) await panel().locator(`#${button}`).click();
    assert.match(await panel().locator("tr.lit").innerText(), /Produce StmtRest → = Sum/);
    assert.equal(await panel().locator("td.lit").innerText(), "= Sum");
    assert((await panel().locator("svg.tree .later").count()) > 0);
    await screenshot(page, "vscode-trace");
    await panel().locator("#input").fill("x <b>");
    await panel().locator(".outcome.bad", { hasText: "found <, which is no token" }).waitFor();
  });

  it("applies a setting without a restart", async () => {
    await command("View: Focus First Editor Group");
    await configure({ "ll1.inlayHints.follow": false });
    await until("no FOLLOW hints", async () => !(await editorText()).includes("FOLLOW"));
    await editorShows("nullable");
  });

  it("exports the report", async () => {
    await command("LL(1): Export the Report");
    await until("the dialog", async () => (await page.locator(".quick-input-box input").inputValue()).endsWith("statements.html"));
    await page.locator(".quick-input-widget .monaco-button", { hasText: "OK" }).click();
    await shows(".notification-toast", "The report is saved");
    assert.match(readFileSync(join(code.folder, "statements.html"), "utf8"), /StmtRest/);
  });

  it("repairs an unsaved buffer, after a restart", async () => {
    await page.locator(".tabs-container").first().dblclick({ position: { x: 400, y: 15 } });
    await shows(".tab.active", "Untitled-1");
    await command("Change Language Mode");
    await page.locator(".quick-input-box input").fill("ll1");
    await shows(".quick-input-list .monaco-list-row.focused", "LL(1) Grammar");
    await page.keyboard.press("Enter");
    await page.keyboard.insertText("S -> x | T\nT -> x y\n");
    await status("not LL(1): 1 conflict");
    await command("LL(1): Restart the Server");
    await page.waitForTimeout(2000);
    await status("not LL(1): 1 conflict");
    await command("LL(1): Make the Grammar LL(1)");
    await editorShows("S' -> y | ε");
  });

  it("says what to do about a missing binary", async () => {
    await configure({ "ll1.server.path": "/no/such/ll1" });
    await shows(".notification-toast", "Give a full path, or clear the setting");
    await status("ll1 is not running");
  });
});

describe("in an untrusted folder", () => {
  before(() =>
    start({ trusted: false }, () => {
      const planted = join(code.folder, "planted");
      writeFileSync(planted, `#!/bin/sh\ntouch '${planted}-ran'\n`, { mode: 0o755 });
      writeFileSync(join(code.folder, ".vscode/settings.json"), JSON.stringify({ "ll1.server.path": planted }));
    }),
  );
  after(stop);

  it("does not let the folder choose the binary", async () => {
    await status("Restricted Mode");
    await status("not LL(1)");
    assert(!existsSync(join(code.folder, "planted-ran")));
  });
});
