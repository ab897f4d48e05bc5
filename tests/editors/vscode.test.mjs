// Drives real VS Code with the packaged extension, as a user would. The steps build on one another.
import assert from "node:assert";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";

import { binary, example, language, root, screenshot, until } from "./browser.mjs";
import {
  code,
  colourOf,
  command,
  configure,
  dialog,
  editorShows,
  editorText,
  goTo,
  openFile,
  page,
  panel,
  pick,
  pickFile,
  quickFix,
  saveAs,
  screenshotsInBothThemes,
  shows,
  squiggles,
  start,
  status,
  stop,
  type,
} from "./workbench.mjs";

const UNIVERSAL = "ll1-universal.vsix";

/** A script that leaves the file `NAME-ran` behind, and then is the native server. */
function plantServer(name) {
  const path = join(code.folder, name);
  writeFileSync(path, `#!/bin/sh\ntouch '${path}-ran'\nexec '${binary}' "$@"\n`, { mode: 0o755 });
  return path;
}

describe("the universal package", () => {
  before(() => start({ vsix: UNIVERSAL, trusted: true }));
  let failed;
  beforeEach(() => assert(!failed, `"${failed}" has failed; see its screenshot, vscode-failure.png`));
  afterEach(async (test) => {
    if (test.passed || failed) return;
    failed = test.name;
    await screenshot(page, "vscode-failure");
  });
  after(stop);

  it("shows diagnostics, hints and the verdict, with no binary on the machine", async () => {
    await status("not LL(1): 1 left recursion and 1 conflict · spaced BNF");
    await command("View: Close Primary Side Bar");
    await squiggles(2);
    await editorShows("FOLLOW {end");
  });

  it("shows sets and the conflict's example on hover", async () => {
    await goTo(16, 2);
    await command("Show or Focus Hover");
    await shows(".monaco-hover", /FIRST\W+id\W+num/);
    await screenshot(page, "vscode-hover");
    await page.keyboard.press("Escape");
    await goTo(9, 10);
    await command("Show or Focus Hover");
    await shows(".monaco-hover", /2 tokens of lookahead would decide.*⇒/s);
    await screenshot(page, "vscode-conflict");
    await page.keyboard.press("Escape");
  });

  it("opens the panel, whose cells lead to the source", async () => {
    await command("LL(1): Show the Report Beside the Grammar");
    await panel().locator(".verdict", { hasText: "not LL(1)" }).waitFor();
    await screenshot(page, "vscode-panel");
    await panel().getByRole("tab", { name: "Table" }).click();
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
    await panel().locator("#table th", { hasText: "StmtRest" }).waitFor();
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
    assert.equal(await panel().locator("td.lit").textContent(), "= Sum");
    assert((await panel().locator("svg.tree .later").count()) > 0);
    await screenshot(page, "vscode-trace");
    await panel().locator("#input").fill("x <b>");
    await panel().locator(".outcome.bad", { hasText: "found <, which is no token" }).waitFor();
  });

  it("keeps the verdict and the commands while the panel has the focus", async () => {
    await panel().locator("#input").click();
    await until("the panel's tab to be active", () => page.locator(".editor-group-container.active .tab.active", { hasText: "Report" }).isVisible());
    await command("LL(1): Make the Grammar LL(1)");
    await shows(".notification-toast", "no conflict");
    await status("LL(1) · spaced BNF");
    await command("Notifications: Clear All Notifications");
  });

  it("applies a setting without a restart", async () => {
    await command("View: Focus First Editor Group");
    await configure({ "ll1.inlayHints.follow": false });
    await until("no FOLLOW hints", async () => !(await editorText()).includes("FOLLOW"));
    await editorShows("FIRST");
    await configure({ "ll1.hideAnswers": true });
    await until("no hints", async () => !(await editorText()).includes("FIRST"));
    await configure({ "ll1.inlayHints.follow": true });
    await editorShows("FOLLOW");
  });

  it("exports the report", async () => {
    await command("LL(1): Export the Report");
    await saveAs("statements.html");
    await shows(".notification-toast", "The report is saved");
    assert.match(readFileSync(join(code.folder, "statements.html"), "utf8"), /StmtRest/);
  });

  it("exports a worked solution, with the trace of an input", async () => {
    await command("LL(1): Export a Worked Solution");
    await pick("Markdown");
    await shows(".quick-input-title", "An input to parse");
    await page.keyboard.insertText("x = 1;");
    await page.keyboard.press("Enter");
    await saveAs("statements-solution.md");
    await shows(".notification-toast", "The worked solution is saved");
    assert.match(readFileSync(join(code.folder, "statements-solution.md"), "utf8"), /FOLLOW.*Accepted/s);
    await command("Notifications: Clear All Notifications");
  });

  it("compares the repaired grammar with its saved version, and with another file", async () => {
    await command("LL(1): Compare the Language with the Saved Version");
    await dialog(/Same: .*The reference is the saved version/s, "vscode-compare-same");
    writeFileSync(join(code.folder, "other.ll1"), example("statements").replace("while Sum do", "while Atom do"));
    await command("LL(1): Compare the Language with Another File");
    await pickFile("other.ll1");
    await dialog(/Differs: it has `while .*The reference is other\.ll1/s, "vscode-compare");
  });

  it("generates a parser, and opens it", async () => {
    await command("LL(1): Generate a Parser");
    await pick("Python");
    await saveAs("parser.py");
    await shows(".tab.active", "parser.py");
    assert.match(readFileSync(join(code.folder, "parser.py"), "utf8"), /class ParseError/);
    await page.locator(".tab.active", { hasText: "parser.py" }).click({ button: "middle" });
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
    await command("LL(1): Generate a Parser");
    await pick("Rust");
    await shows(".notification-toast", "No parser, as the grammar is not LL(1)");
    await command("Notifications: Clear All Notifications");
    await command("LL(1): Restart the Server");
    await page.waitForTimeout(2000);
    await status("not LL(1): 1 conflict");
    await command("LL(1): Make the Grammar LL(1)");
    await editorShows("S' -> y | ε");
  });

  it("puts a new head at the margin, and makes ε of \\eps", async () => {
    // VS Code indents a line only if it has coloured those above, which a stalled machine may not have done yet.
    await until("the head at the margin", async () => {
      await page.keyboard.press("Control+A");
      await page.keyboard.insertText("S -> a B\n      | b");
      await type("\n| c\nB -> ");
      return (await editorText()).includes("\n      | c\nB ->");
    });
    await type("\\eps");
    await shows(".suggest-widget .monaco-list-row.focused", "ε");
    await page.keyboard.press("Tab");
    await editorShows("\nB -> ε");
  });

  it("imports both halves of an ANTLR grammar into a new buffer", async () => {
    writeFileSync(join(code.folder, "ListParser.g4"), "parser grammar ListParser;\noptions { tokenVocab = ListLexer; }\nlist : WORD (COMMA WORD)* EOF ;\n");
    writeFileSync(join(code.folder, "ListLexer.g4"), "lexer grammar ListLexer;\nCOMMA : ',' ;\nWORD : [a-z]+ ;\n");
    await openFile("ListParser.g4");
    await command("LL(1): Import This File as a Grammar");
    await editorShows("%token WORD /[a-z]+/");
    await shows(".tab.active", "Untitled-2");
    await status("LL(1) · ");
  });

  it("imports a Bison grammar, and says what it has left out", async () => {
    writeFileSync(join(code.folder, "sum.y"), "%token NUM\n%%\nsum : sum '+' NUM { $$ = $1 + $3; } | NUM | error ;\n");
    await openFile("sum.y");
    await command("LL(1): Import This File as a Grammar");
    await status("not LL(1): 1 left recursion");
    await shows(".notification-toast", "Imported, with");
    await command("Notifications: Clear All Notifications");
  });

  it("keeps hints short and at the ends of lines, in both themes", async () => {
    for (const [name, text, verdict] of [["textbook", example("textbook"), "LL(1) · compact"], ["language", language, "3 conflicts"]]) {
      writeFileSync(join(code.folder, `${name}.ll1`), text);
      await openFile(`${name}.ll1`);
      await status(verdict);
      await editorShows("ε}");
      const shown = (await editorText()).split("\n");
      for (const line of text.split("\n").filter(Boolean)) {
        const hint = shown.find((each) => each.startsWith(line))?.slice(line.length);
        assert(hint?.trim().length <= 60, `the hint of "${line}" is "${hint}"`);
      }
      await screenshotsInBothThemes(name);
    }
  });

  it("runs a native server if the setting names one", async () => {
    const native = plantServer("native");
    await configure({ "ll1.server.path": native });
    await until("the native server", () => existsSync(`${native}-ran`));
    await status("3 conflicts");
  });

  it("says what to do about a missing binary", async () => {
    await configure({ "ll1.server.path": "/no/such/ll1" });
    await shows(".notification-toast", "Give a full path, or clear the setting");
    await status("ll1 is not running");
    await panel().locator("#verdict", { hasText: "the server is not running" }).waitFor();
    assert.equal(await page.locator(".notification-toast", { hasText: "failed" }).count(), 0);
  });

  it("colours the directives with no server, and takes no pattern for a comment", async () => {
    const lines = ["%token word /[a-z/]+/", "%skip /#[/*]+/ // note", "%left plus", "%lookahead 2", "Rule -> word"];
    writeFileSync(join(code.folder, "colours.ll1"), lines.join("\n"));
    await openFile("colours.ll1");
    await until("colours", async () => (await colourOf("Rule")) !== (await colourOf("%token")));
    for (const directive of ["%skip", "%left", "%lookahead"]) assert.equal(await colourOf(directive), await colourOf("%token"));
    assert.equal(await colourOf("#[/*]+"), await colourOf("[a-z/]+"));
    for (const other of ["#[/*]+", "Rule"]) assert.notEqual(await colourOf(other), await colourOf("note"));
  });
});

describe("the universal package, run by the browser alone", () => {
  // This is how VS Code for the web runs every extension: in a web worker, with no Node. Under Node the path would stop it.
  const settings = { "remote.extensionKind": { "ll1.ll1": ["web"] }, "ll1.server.path": "/no/such/ll1" };
  before(() => start({ vsix: UNIVERSAL, trusted: true, settings }));
  after(stop);

  it("explains, reports and repairs", async () => {
    await status("not LL(1)");
    await command("View: Close Primary Side Bar");
    await command("LL(1): Show the Report Beside the Grammar");
    await panel().locator(".problem", { hasText: "2 tokens of lookahead" }).waitFor();
    // The README's picture, docs/vscode.png.
    await page.setViewportSize({ width: 1520, height: 560 });
    await panel().locator(".problem summary").first().click();
    await page.mouse.move(0, 0);
    await screenshot(page, "vscode");
    await command("LL(1): Make the Grammar LL(1)");
    await panel().locator(".verdict.good").waitFor();
  });
});

for (const vsix of [UNIVERSAL, "ll1.vsix"]) {
  describe(`sample files, with ${vsix}`, () => {
    before(() =>
      start({ vsix, trusted: true }, () => {
        for (const name of ["plot.ll1", "spiral.plot"]) copyFileSync(join(root, "examples/plot", name), join(code.folder, name));
        writeFileSync(join(code.folder, "closed.plot"), "if 1 { } else { }\n");
      }),
    );
    afterEach((test) => test.passed || screenshot(page, "vscode-samples-failure"));
    after(stop);

    it("colours a sample whose grammar is not open", async () => {
      await status("not LL(1)");
      await openFile("spiral.plot");
      await status("Sample of an LL(1) Grammar");
      await until("colours", async () => (await colourOf("repeat")) !== (await colourOf("forward")));
    });

    it("marks the samples that a renamed keyword breaks, and mends one by its quick fix", async () => {
      await openFile("plot.ll1");
      await editorShows("2 of 2 samples pass");
      await goTo(9, 45);
      await page.keyboard.press("Control+D");
      await page.keyboard.insertText("otherwise");
      await editorShows("0 of 2 samples pass");
      await command("View: Focus Problems");
      await shows(".markers-panel", /closed\.plot.*spiral\.plot/s);
      await openFile("spiral.plot");
      await squiggles(1);
      await goTo(4, 33);
      await quickFix("Replace `else` with `otherwise`", "vscode-sample");
      await squiggles(0);
      await shows(".markers-panel", "1 of 2 samples pass");
    });

    it("shows the sample's tree, and the alternatives that no sample uses", async () => {
      await command("LL(1): Show This Sample's Tree");
      await shows(".tab", "spiral.plot (tree)");
      await goTo(6, 11);
      await shows(".editor-group-container:not(.active) .view-line", "90");
      await screenshot(page, "vscode-sample-tree");
      await openFile("plot.ll1");
      await command("LL(1): Show the Alternatives That No Sample Uses");
      await shows(".markers-panel", "no sample uses this alternative of `expr`");
    });
  });
}

describe("the package for this machine, in an untrusted folder", () => {
  before(() =>
    start({ vsix: "ll1.vsix", trusted: false }, () => {
      const planted = plantServer("planted");
      writeFileSync(join(code.folder, ".vscode/settings.json"), JSON.stringify({ "ll1.server.path": planted }));
    }),
  );
  after(stop);

  it("runs its own binary, and not the folder's", async () => {
    await status("Restricted Mode");
    await status("not LL(1)");
    assert(!existsSync(join(code.folder, "planted-ran")));
  });

  it("gives a left recursion its diagnostic, hints, hover and quick fix", async () => {
    await squiggles(2);
    await editorShows("FOLLOW {end");
    await goTo(16, 2);
    await command("Show or Focus Hover");
    await shows(".monaco-hover", /FIRST\W+id\W+num/);
    await page.keyboard.press("Escape");
    await goTo(13, 9);
    await quickFix("Remove left recursion from `Sum`");
    await squiggles(1);
  });
});
