// Lists and reads sample files for the server in WebAssembly, which has no file system. A grammar may be a stranger's,
// so nothing outside its workspace folder is read, and no link is followed.
import * as vscode from "vscode";

/** The files and folders that one listing looks at. */
const MAX_ENTRIES = 20_000;

export interface ListParameters {
  /** The grammar's. The other paths start at its folder. */
  uri: string;
  /** Empty, or it ends with a slash. */
  folder: string;
  depth: number;
}

export interface ReadParameters {
  uri: string;
  paths: string[];
  maxBytes: number;
  maxTotalBytes: number;
}

/** The address of a path from the grammar's folder, if that may be read. */
async function resolve(grammar: vscode.Uri, path: string): Promise<vscode.Uri | undefined> {
  const folder = vscode.Uri.joinPath(grammar, "..");
  const root = vscode.workspace.getWorkspaceFolder(grammar)?.uri ?? folder;
  const [prefix, target] = [root.path.replace(/\/?$/, "/"), vscode.Uri.joinPath(folder, path).path];
  if (!vscode.workspace.isTrusted || path.includes("\\") || !`${target}/`.startsWith(prefix)) {
    return undefined;
  }
  let reached = root;
  for (const name of target.slice(prefix.length).split("/").filter(Boolean)) {
    reached = vscode.Uri.joinPath(reached, name);
    const stat = await vscode.workspace.fs.stat(reached).then(undefined, () => undefined);
    if (!stat || stat.type & vscode.FileType.SymbolicLink) return undefined;
  }
  return reached;
}

export async function listFiles({ uri, folder, depth }: ListParameters): Promise<string[]> {
  const top = await resolve(vscode.Uri.parse(uri), folder);
  const files: string[] = [];
  const queue = top ? [{ address: top, path: folder, level: 1 }] : [];
  for (const { address, path, level } of queue) {
    if (files.length + queue.length > MAX_ENTRIES) break;
    for (const [name, type] of await vscode.workspace.fs.readDirectory(address).then(undefined, () => [])) {
      if (type === vscode.FileType.File) {
        files.push(path + name);
      } else if (type === vscode.FileType.Directory && level < depth && !name.startsWith(".")) {
        queue.push({ address: vscode.Uri.joinPath(address, name), path: `${path}${name}/`, level: level + 1 });
      }
    }
  }
  return files.sort();
}

/** A file that cannot be read, or is over a limit, gives null. */
export async function readFiles({ uri, paths, maxBytes, maxTotalBytes }: ReadParameters): Promise<(string | null)[]> {
  const texts: (string | null)[] = [];
  let room = maxTotalBytes;
  for (const path of paths) {
    try {
      const address = await resolve(vscode.Uri.parse(uri), path);
      const fits = address && (await vscode.workspace.fs.stat(address)).size <= Math.min(maxBytes, room);
      const bytes = fits ? await vscode.workspace.fs.readFile(address) : undefined;
      room -= bytes?.length ?? 0;
      texts.push(bytes ? new TextDecoder().decode(bytes) : null);
    } catch {
      texts.push(null);
    }
  }
  return texts;
}
