// What the panel needs from the editor that it is shown in.

/** A place in the grammar, as the protocol counts it. */
export interface Place {
  line: number;
  character: number;
}

export interface Range {
  start: Place;
  end: Place;
}

/** The server writes a range as `line:character:line:character`. */
export function parseRange(source: string): Range {
  const [line = 0, character = 0, lastLine = line, lastCharacter = character] = source.split(":").map(Number);
  return { start: { line, character }, end: { line: lastLine, character: lastCharacter } };
}

export type Method = "ll1/panel" | "ll1/render";

export interface Host {
  /** Asks the server about the grammar. The answer is null if the grammar has changed in the meantime. */
  request(method: Method, parameters: object): Promise<unknown>;
  /** Puts the editor's cursor there. */
  reveal(place: Place): void;
  /** Marks a part of the grammar, or with null none. It leaves the cursor and the focus alone. */
  highlight(range: Range | null, shouldScroll: boolean): void;
  copy(text: string): Promise<void>;
}

/** The server's errors are plain objects in one editor, and instances of Error in the other. */
export function messageOf(error: unknown): string {
  return typeof error === "object" && error !== null && "message" in error ? String(error.message) : String(error);
}
