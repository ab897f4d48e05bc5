// The page of `ll1 report`, in a real browser.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { after, it } from "node:test";

import { binary, example, language, launch, screenshot } from "./browser.mjs";

const browser = await launch();
after(() => browser.close());

async function open(grammar, colorScheme = "light", flags = []) {
  const html = execFileSync(binary, ["report", "-", ...flags], { input: grammar, encoding: "utf8" });
  const page = await browser.newPage({ colorScheme, viewport: { width: 1100, height: 1500 } });
  await page.route("http://127.0.0.1/report.html", (route) => route.fulfill({ contentType: "text/html", body: html }));
  await page.goto("http://127.0.0.1/report.html");
  return page;
}

/** What is hidden, cut off or past the edge of the page in print. */
async function lostOnPaper(page) {
  await page.emulateMedia({ media: "print" });
  // A4 less margins of 1 cm.
  await page.setViewportSize({ width: 718, height: 1047 });
  return page.locator("td, th, pre, svg").evaluateAll((all) => {
    const isLost = (element) => !element.checkVisibility() || element.getBoundingClientRect().right > innerWidth || element.scrollWidth > element.clientWidth + 1;
    return all.filter((element) => !element.closest(".legend") && isLost(element)).map((element) => element.outerHTML.slice(0, 80));
  });
}

it("follows the light or dark preference", async () => {
  for (const [name, scheme, paper] of [["json", "light", "rgb(255, 255, 255)"], ["dangling-else", "dark", "rgb(22, 25, 29)"]]) {
    const page = await open(example(name), scheme);
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), paper);
    await page.evaluate(() => document.querySelector("details")?.setAttribute("open", ""));
    await screenshot(page, `report-${scheme}`);
  }
});

it("leads from a cell in conflict to its derivations by keyboard", async () => {
  const page = await open(example("dangling-else"));
  const tabTo = async (text) => {
    for (let presses = 0; !(await page.evaluate(() => document.activeElement.matches("a, summary") && document.activeElement.textContent) || "").includes(text); presses++) {
      assert(presses < 50, `${text} cannot be reached`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
  };
  await tabTo("⚠ conflict");
  await page.locator(".problem:target").waitFor();
  await tabTo("The two derivations");
  assert.equal(await page.locator("details[open] svg.tree").count(), 2);
});

it("prints every column, folded tree and diagram within A4", async () => {
  const keywords = Array.from({ length: 30 }, (_, at) => `'keyword${at}' expression`).join(" | ");
  const page = await open(`${language}\nextra ::= ${keywords}\nsum2 ::= sum2 '+' sum2 | nested\nnested ::= IDENT nested nested | IDENT | IDENT nested\nprogram ::= '@' nested`);
  assert.deepEqual(await lostOnPaper(page), []);
  assert((await page.locator("details svg.tree").count()) >= 2);
  assert((await page.locator(".grid thead th").count()) > 55);
  await page.locator("#table").scrollIntoViewIfNeeded();
  await screenshot(page, "report-print");
});

it("prints a worked solution within A4", async () => {
  const longNames = `S -> ${"x".repeat(70)} S ${"y".repeat(70)} | ε`;
  for (const [grammar, input] of [[language, "fn f(a: int) { return (1 + 2) * a; }"], [longNames, ""]]) {
    const page = await open(grammar, "light", ["--solution", "--input", input]);
    assert.deepEqual(await lostOnPaper(page), []);
    assert.equal(await page.locator("svg.tree").count(), 1);
  }
});

it("shows the grammar as it was written", async () => {
  const page = await open(example("statements"));
  assert.equal(await page.locator("#grammar pre").innerText(), example("statements").trimEnd());
});

it("shows markup in a grammar as text", async () => {
  const page = await open("S -> '<script>x</script>' | '</svg><b>' '&amp;' | '`' '|' '$'");
  assert.equal(await page.locator("script, b").count(), 0);
  assert.deepEqual((await page.locator("svg.railroad text").allTextContents()).map((text) => text.trim()), ["<script>x</script>", "</svg><b>", "&amp;", "`", "|", "'$'"]);
});
