// Builds ll1.vsix, with a release build of the server for this machine inside it.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

process.chdir(join(import.meta.dirname, ".."));

const cargo = ["build", "--release", "--locked", "--package", "ll1", "--message-format", "json-render-diagnostics"];
const messages = execFileSync("cargo", cargo, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: 1 << 26 });
const { executable } = messages.trim().split("\n").map((line) => JSON.parse(line)).findLast((message) => message.executable);
mkdirSync("bin", { recursive: true });
copyFileSync(executable, join("bin", basename(executable)));
copyFileSync("../../LICENSE", "LICENSE");

const common = { bundle: true, minify: true, outdir: "dist" };
await build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
await build({ ...common, entryPoints: { webview: "src/webview/main.ts" } });
await createVSIX({
  packagePath: "ll1.vsix",
  target: `${process.platform}-${process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
});
