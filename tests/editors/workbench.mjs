// What a user does in VS Code's window, and what they see there.
import { copyFileSync } from "node:fs";
import { join } from "node:path";

import { launch, PATIENCE, root, screenshot, until } from "./browser.mjs";
import { startCodeServer } from "./code-server.mjs";

/** The milliseconds between the keys of a quick typist. With none, VS Code falls behind and skips its indentation rules. */
const KEY_DELAY = 80;

/** The milliseconds after which the palette is opened again. */
const PALETTE_PATIENCE = 5000;

let browser;
export let code, page;

export async function start(options, prepare = () => {}) {
  [browser, code] = await Promise.all([launch(), startCodeServer(options)]);
  copyFileSync(join(root, "examples/statements.ll1"), join(code.folder, "statements.ll1"));
  prepare();
  page = await browser.newPage({ colorScheme: "dark", viewport: { width: 1400, height: 820 } });
  page.setDefaultTimeout(PATIENCE);
  await page.goto(code.url("statements.ll1"));
}

export async function stop() {
  await Promise.all([browser.close(), code.stop()]);
}

export const shows = (selector, hasText, options) => page.locator(selector, { hasText }).first().waitFor(options);
export const status = (text) => shows(".statusbar-item", text);
export const squiggles = (count) => until(`${count} squiggles`, async () => (await page.locator(".monaco-editor .squiggly-error").count()) === count);
export const editorText = async () => (await page.locator(".editor-instance .view-lines").first().innerText()).replace(/[\u00a0\u200a]/g, " ");
export const editorShows = (text) => until(text, async () => (await editorText()).includes(text));
export const type = (text) => page.keyboard.type(text, { delay: KEY_DELAY });
export const panel = () => page.frameLocator("iframe.webview").frameLocator("#active-frame");

async function quickInput(text, row) {
  const input = page.locator(".quick-input-box input");
  // On a busy machine the panel takes the focus back late, after the last command, and can swallow a key.
  await until(`"${row}" in the palette`, async () => {
    await page.keyboard.press("F1");
    try {
      await input.fill(text, { timeout: PALETTE_PATIENCE });
      await shows(".quick-input-list .monaco-list-row.focused", row, { timeout: PALETTE_PATIENCE });
      return true;
    } catch (error) {
      if (error.name !== "TimeoutError") throw error;
      return false;
    }
  });
  await input.press("Enter");
}

export const command = (title) => quickInput(`>${title}`, title);

export async function goTo(line, column) {
  // On a busy machine the panel reports a click's focus late, and so takes it back from the editor.
  await command("View: Focus First Editor Group");
  await quickInput(`:${line}:${column}`, `line ${line}`);
}

// Through the editor, because this VS Code is installed without the native module that watches files.
export async function configure(settings) {
  await command("Preferences: Open Workspace Settings (JSON)");
  await shows(".tab.active", "settings.json");
  await status("JSON");
  await page.keyboard.press("Control+A");
  await page.keyboard.insertText(JSON.stringify(settings));
  await page.keyboard.press("Control+S");
  await page.locator(".tab.active:not(.dirty)", { hasText: "settings.json" }).waitFor();
  await page.locator(".tab.active", { hasText: "settings.json" }).click({ button: "middle" });
}

/** Applies the first fix in the menu, which must be the one named. */
export async function quickFix(title, screenshotName = "vscode-quick-fix") {
  // VS Code drops the request if its own, which follows each move of the cursor, overtakes it.
  await until("the menu", async () => {
    await page.keyboard.press("Control+.");
    // The same key in an open menu would apply the fix, so it waits long before it tries again.
    return page.locator(".action-widget .monaco-list-row.focused").waitFor({ timeout: 2 * PALETTE_PATIENCE }).then(() => true, () => false);
  });
  await shows(".action-widget .monaco-list-row.focused", title);
  await screenshot(page, screenshotName);
  await page.keyboard.press("Enter");
}

/** Chooses a row of the list that a command has opened. */
export const pick = (label) => page.locator(".quick-input-list .monaco-list-row").filter({ has: page.getByText(label, { exact: true }) }).click();

/** Accepts the dialog for saving, which must suggest this name. */
export async function saveAs(name) {
  await until("the dialog", async () => (await page.locator(".quick-input-box input").inputValue()) === join(code.folder, name));
  await page.locator(".quick-input-widget .monaco-button", { hasText: "OK" }).click();
}

/** Reads a modal dialog, and closes it. */
export async function dialog(text, screenshotName) {
  await shows(".monaco-dialog-box", text);
  await screenshot(page, screenshotName);
  await page.locator(".monaco-dialog-box .monaco-button", { hasText: "OK" }).click();
}

/** Answers the dialog for opening a file. */
export async function pickFile(name) {
  const input = page.locator(".quick-input-box input");
  await until("the dialog", async () => (await input.inputValue()).startsWith(code.folder));
  await input.fill(join(code.folder, name));
  await shows(".quick-input-list .monaco-list-row.focused", name);
  await page.keyboard.press("Enter");
}

export async function openFile(name) {
  await command("File: Open File...");
  await pickFile(name);
  await shows(".tab.active", name);
}

/** It ends in the dark theme, where the tests start. */
export async function screenshotsInBothThemes(name) {
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await panel().locator(`body.vscode-${colorScheme}`).waitFor();
    await screenshot(page, `vscode-${name}-${colorScheme}`);
  }
}

/** The colour of the first piece of the editor's text that holds `text`. */
export function colourOf(text) {
  const piece = page.locator(".editor-instance .view-line > span > span", { hasText: text }).first();
  return piece.evaluate((element) => getComputedStyle(element).color);
}
