// Reads a file that the user has picked, and hands one to the browser to save.

/** The server's limit on a grammar. */
const LARGEST_MIB = 16;

/** The encoding is UTF-8, or UTF-16 with a byte-order mark. Any other is refused, as a guess could change the symbols. */
export async function readFile(file: File): Promise<string> {
  if (file.size > LARGEST_MIB << 20) {
    throw new Error(`${file.name} was not opened: it is over the limit of ${LARGEST_MIB} MiB.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  const refusal = `${file.name} was not opened: it is not UTF-8 text. Save it as UTF-8, or paste its text here.`;
  let text;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(refusal, { cause });
  }
  if (text.includes("\0")) throw new Error(refusal);
  return text;
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}
