// The panel that VS Code and the web page share, at the width that it has beside a grammar.
import assert from "node:assert";
import { after, afterEach, it } from "node:test";

import { example, language, launch, screenshot, until } from "./browser.mjs";
import { openPanel } from "./plain-panel.mjs";

const browser = await launch();
let panel, page;
afterEach(() => panel.close());
after(() => browser.close());

async function open(grammar, colorScheme) {
  panel = await openPanel(browser, grammar, colorScheme);
  page = panel.page;
}

const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");

/** Too many tokens for a grid, and a conflict in every tenth rule. */
const LARGE = `S -> r0\n${lines(900, (at) => `r${at} -> 't${at}' | ${at % 10 === 9 ? `'t${at}' x | ` : ""}'u${at}' r${at + 1}`)}\nr900 -> x`;

const shows = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const texts = (selector) => page.locator(selector).allTextContents();
const tab = (name) => page.getByRole("tab", { name }).click();

async function parse(input, outcome) {
  await page.locator("#input").fill(input);
  await shows(".outcome", outcome);
}

/** Nothing covers its middle or its left end, and no box has scrolled them away. */
function inSight(selector) {
  const isSeen = (element) => {
    const { left, top, width, height } = element.getBoundingClientRect();
    return [left + 3, left + width / 2].every((x) => element.contains(document.elementFromPoint(x, top + height / 2)));
  };
  return until(`${selector} to be in sight`, () => page.locator(selector).first().evaluate(isSeen));
}

it("shows ε in FIRST of a nullable rule", async () => {
  await open(example("textbook"));
  await tab("Sets");
  await shows("#sets tr", "E'");
  assert.deepEqual(await page.locator("#sets tbody tr:nth-child(2) > *").allInnerTexts(), ["E'", "yes", "+ ε", ") $"]);
});

it("shows the further tokens in a cell that %lookahead decides", async () => {
  await open("%lookahead 2\nS -> id = id | id ( ) | x");
  await shows("#table td.peek", /id = id if followed by =\s*id \( \) if followed by \(/);
  await parse("id ( )", "Accepted");
  await page.locator("#forward").click();
  await inSight("#table .peek.lit");
  await screenshot(page, "panel-lookahead");
});

it("names a rule once in its problem, and shows a doubt in amber", async () => {
  await open("E -> E + n | n");
  await shows(".problem", /^\s*left-recursion\s+E\s+is left-recursive/);
  await panel.edit("S -> A a\nA -> a %prefer | ε");
  await shows(".verdict.doubtful", "loses sentences");
});

it("boxes in the tree just what is on the stack, at every step", async () => {
  await open(example("textbook"));
  await parse("id+id*id", "Accepted");
  const count = await page.locator("#steps tbody tr").count();
  for (let step = 1; step <= count; step++) {
    await page.locator("#input").press("ArrowDown");
    const [number, stack] = await texts("#steps .lit td");
    assert.equal(number, String(step));
    assert.equal([...(await texts("#trees .stacked text")), "$"].join(" "), stack);
    assert.equal(await page.locator("#trees .stacked.later").count(), 0);
    if (step === 3) {
      assert.deepEqual(await texts("#trees g:not(.later) text"), ["E", "T", "F", "T'", "E'"]);
      await screenshot(page, "panel-textbook");
    }
  }
});

it("does not show a repetition's next round before it is pushed", async () => {
  await open(example("json"));
  await parse("[1, 2, 3]", "Accepted");
  await page.locator("#steps tr", { hasText: "Match ," }).first().click();
  assert.deepEqual(await texts("#trees .stacked text"), [",", "value", "]"]);
});

it("keeps input, action, headers and the lit cell in sight on a real language", async () => {
  await open(language, "dark");
  await parse("fn main() {\n  return (1 + 2) * -f(n, 3);\n}", "Accepted");
  assert.equal(await page.locator("#input").getAttribute("rows"), "3");
  await page.locator("#steps tr", { hasText: "primary → NUMBER" }).first().click();
  await shows("#table .lit", "NUMBER");
  for (const selector of ["#steps .lit td:nth-child(3)", "#steps .lit td:nth-child(4)", "#steps th", "#table .lit", "#table tr:has(.lit) th"]) {
    await inSight(selector);
  }
  await inSight("#table thead th:has-text('NUMBER')");
  await inSight("#table tr:has(.lit) + .legend a");
  await screenshot(page, "panel-language");
});

it("jumps to the step that fails, however late it comes", async () => {
  await open(example("json"));
  await parse(`[\n${"1,\n".repeat(1000)}  2 3]`, "line 1002");
  assert.match(await page.locator("#steps .lit").innerText(), /Error/);
  assert.match(await page.locator(".excerpt").innerText(), /2 3\]\n.*\^$/);
  await inSight("#steps .lit");
  await inSight("#table .lit");
  await screenshot(page, "panel-rejected");
});

it("parses from the chosen rule, and keeps the choice and the step across an edit", async () => {
  await open(example("textbook"));
  await parse("*id", "Rejected");
  await page.locator("#start").focus();
  await page.locator("#start").selectOption("T'");
  await shows(".outcome", "Accepted");
  await page.locator("#forward").click();
  await panel.edit(example("textbook").replace("*FT'", "*F"));
  await shows("#steps .lit", /T' → \* F$/);
  assert.equal(await page.locator("#start").inputValue(), "T'");
});

it("lights no cell where another start rule needs an entry that the table lacks", async () => {
  await open("S -> ( L )\nL -> x L | ε");
  await page.locator("#start").focus();
  await page.locator("#start").selectOption("L");
  await parse("x", "Accepted");
  await page.locator("#forward").click();
  await shows("#table .lit", "x L");
  await page.locator("#steps tr", { hasText: "L → ε" }).click();
  await page.locator("#table .lit").waitFor({ state: "detached" });
  await shows("#result", "With L as the start, $ can follow it too");
});

it("parses the empty input at a step forward", async () => {
  await open("S -> a S | ε");
  assert.match(await page.locator("#input").getAttribute("placeholder"), /▶ for ε/);
  await page.locator("#forward").click();
  await shows(".outcome", "Accepted: 0 tokens");
});

it("lights a step's production in the editor", async () => {
  await open("S -> a B\nB -> c | b b");
  await parse("a b b", "Accepted");
  await page.locator("#steps tr", { hasText: "B → b b" }).click();
  assert.deepEqual(await page.evaluate(() => window.highlighted), { start: { line: 1, character: 9 }, end: { line: 1, character: 12 } });
  await page.locator("#forward").click();
  assert.equal(await page.evaluate(() => window.highlighted), null);
});

it("goes on after errors in panic mode, and shows the synch entries", async () => {
  await open(example("textbook"));
  await parse(")id*+id", "Rejected");
  await page.getByLabel("panic mode").check();
  await shows(".outcome", "Then at column 5");
  assert.deepEqual(await texts("#steps .bad td:last-child"), ["Skip )", "Pop F (synch)"]);
  await page.locator("#steps tr", { hasText: "Pop F" }).click();
  await inSight("#table .synch.lit");
  assert.equal(await page.locator("#table .lit").evaluate((cell) => getComputedStyle(cell, "::after").content), '"synch"');
  await screenshot(page, "panel-panic");
});

it("fits a homework's table with numbers, and opens it at the conflict", async () => {
  const rules = lines(16, (at) => `Rule${at} -> keyword${at} Rule${(at + 1) % 16} ; Rule${at} | ${at === 14 ? "keyword14" : "( name )"}`);
  await open(rules);
  await tab("Table");
  await inSight("#table .clash");
  assert.equal(await page.locator("#table thead th").count(), 21);
  assert(await page.locator("#table").evaluate((box) => box.scrollWidth <= box.clientWidth));
  assert.deepEqual(await page.locator("#table .clash [data-number]").evaluateAll((all) => all.map((entry) => entry.dataset.number)), ["29", "30"]);
  assert.equal(await page.locator("#table tr:has(.clash) + .legend [data-number='30']").innerText(), "keyword14");
  await screenshot(page, "panel-numbered");
  await panel.edit("S -> a S | b");
  await page.locator("#table .grid:not(.numbered)").waitFor();
});

it("says why a member is in a set", async () => {
  await open(example("textbook"));
  await tab("Sets");
  const member = (rule, set, name) => page.locator(`#sets tr:has(th a:text-is("${rule}")) [data-set=${set}]`).getByRole("button", { name });
  await member("F", "follow", "+").click();
  await shows("#why li", "+ ∈ FOLLOW(F), by T → F T'");
  await shows("#why li:last-child", "+ ∈ FIRST(E'), by E' → + T E'");
  await screenshot(page, "panel-why");
  await member("T'", "first", "ε").click();
  await shows("#why li", "it has an empty alternative");
  await panel.edit("S -> a");
  await page.locator("#why").waitFor({ state: "hidden" });
});

it("copies each tab as Markdown or LaTeX", async () => {
  await open("S -> a b | a c | d");
  const copied = async (format) => {
    await page.evaluate(() => delete window.copied);
    await page.getByRole("button", { name: format }).click();
    return (await page.waitForFunction(() => window.copied)).jsonValue();
  };
  const cases = [
    ["Problems", "**Line 1, first-first:**", "\\textbf{Line 1{,} first{-}first:}"],
    ["Sets", "| `S` | no | `a d` | `$` |", "\\texttt{S} & no & \\texttt{a d}"],
    ["Table", "**conflict:** `a b`, `a c`", "\\fbox{\\texttt{a b}}"],
    ["Diagrams", "| 3 | `S → d` |", "3 & \\texttt{S \\ensuremath{\\rightarrow} d}"],
  ];
  for (const [name, markdown, latex] of cases) {
    await tab(name);
    for (const [format, wanted] of [["Markdown", markdown], ["LaTeX", latex]]) {
      const text = await copied(format);
      assert(text.includes(wanted), text);
    }
  }
  await parse("d", "Accepted");
  assert.match(await copied("Markdown"), /Parse table.*Produce S → d/s);
});

it("draws the lossless tree of an adaptive grammar, with its errors", async () => {
  await open("%adaptive\n%token n /[0-9]+/\n%skip / +|#.*/\n%left '+'\n%left '*'\ne ::= left=e '+' e # Add\n  | e '*' e\n  | '(' e ')'\n  | n");
  await parse("1 + 2 * 3 # why", "Accepted: 5 tokens");
  assert.deepEqual(await texts("#trees text"), ["e #Add", "left: e", "n 1", "+", "e", "e", "n 2", "*", "e", "n 3", "# why"]);
  await parse("(1 + 2 @ * 3 + 4", "Rejected, with 2 errors");
  await shows("#result", "At column 8");
  assert.deepEqual(await texts("#trees .error text"), ["error @", "missing )"]);
  await inSight("#trees text");
  await screenshot(page, "panel-adaptive");
  await parse("1 + ".repeat(150) + "1 * ".repeat(30) + "1", "Accepted");
  await shows("#trees pre", "└─ n 1");
});

it("mends an input by its quick fixes", async () => {
  for (const directive of ["", "%adaptive\n"]) {
    await open(directive + example("json"));
    await parse('["😀é" 2, 3, 4, 5, 6', "Rejected");
    await page.locator(".fix", { hasText: "]" }).click();
    await page.locator(".fix").nth(1).waitFor({ state: "detached" });
    await screenshot(page, "panel-fix");
    await page.locator(".fix").click();
    await shows(".outcome", "Accepted");
    assert.match(await page.locator("#input").inputValue(), /^\["😀é" ?, ?2, 3, 4, 5, 6 ?\]$/);
    if (directive === "") await panel.close();
  }
});

it("draws the two trees of the ambiguous sentence that it names", async () => {
  await open("S -> if E then S | if E then S else S | A\nE -> b | ( E )\nA -> id = E");
  await shows(".problem", "ambiguous");
  const sentence = await page.locator(".problem li", { hasText: "ambiguous" }).locator("code").first().textContent();
  const leaves = (tree) => [...tree.querySelectorAll(".token text")].map((leaf) => leaf.textContent).join(" ");
  for (const side of [0, 1]) assert.equal(await page.locator(".problem svg.tree").nth(side).evaluate(leaves), sentence);
});

it("draws only what is in view of a large grammar", async () => {
  await open(LARGE);
  for (const [name, selector] of [["Problems", "#problems .problem"], ["Sets", "#sets tbody th"], ["Table", "#table tbody th"], ["Diagrams", ".diagram"]]) {
    await tab(name);
    await shows(selector, "r9");
    await page.getByRole("tabpanel").evaluate((box) => (box.scrollTop = box.scrollHeight));
    await shows(selector, "r899");
    await until("the top to be dropped", async () => !(await texts(selector)).some((text) => /\br9\b/.test(text)));
    assert((await page.locator(selector).count()) < 130, name);
  }
});

it("shows an input's result, and its cell, wherever the panel was scrolled", async () => {
  await open(LARGE);
  await tab("Table");
  await page.locator("#table").evaluate((box) => (box.scrollTop = box.scrollHeight));
  await parse(`${lines(300, (at) => `u${at}`)} t300`, "Accepted");
  await inSight(".outcome");
  await page.locator("#steps tr", { hasText: "r300 → t300" }).click();
  await shows("#table .lit", "t300");
  await inSight("#table .lit");
  await inSight("#table thead th");
});

it("filters every section by rule, with a rule of just that name first", async () => {
  await open(LARGE);
  await page.locator("#filter").fill("R89");
  await shows("#problems-tab", "(2)");
  await tab("Sets");
  await shows("#sets", "r899");
  assert.deepEqual(await texts("#sets tbody th"), ["r89", ...lines(10, (at) => `r89${at}`).split("\n")]);
  await page.locator("#filter").fill("nothing");
  await shows("#sets .note", "No rules match the filter.");
});

it("leads from a cell to its conflict, from a diagram to another, and from a rule to its source", async () => {
  await open(LARGE);
  await page.locator("#filter").fill("r499");
  await tab("Table");
  await page.locator("#table .why").click();
  await inSight(".problem:has(a:text-is('r499')) p");
  await tab("Diagrams");
  await page.locator("svg a", { hasText: "r500" }).click();
  await inSight(".diagram h3:has-text('r500')");
  await page.locator(".diagram h3 a", { hasText: "r500" }).click();
  assert.deepEqual(await page.evaluate(() => window.revealed), { line: 501, character: 0 });
});

it("gets a conflict's example once it is found, and works by keyboard", async () => {
  await open(language);
  await shows(".problem", "tokens of lookahead");
  await screenshot(page, "panel-problems");
  await page.locator("#input").focus();
  for (const key of ["Tab", "Tab", "Tab", "Tab", "ArrowRight"]) await page.keyboard.press(key);
  await shows("#sets tr", "program");
  await screenshot(page, "panel-sets");
});

it("shows markup in a grammar and in an input as text", async () => {
  await open("S -> '<b>' | '<b>' '\"><img>'");
  await parse("<b> <i>", "Rejected");
  await shows("#table td", "<img>");
  assert.equal(await page.locator("b, i, img").count(), 0);
});
