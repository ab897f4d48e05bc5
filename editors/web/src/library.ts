// The user's grammars, kept in the browser's storage. Each has a key of its own, so tabs do not overwrite one another.
// None is ever dropped unless the user removes it.

const PREFIX = "ll1.grammars.";

/** In `sessionStorage` it holds the tab's text. Earlier versions of the page kept their one grammar under it in `localStorage` too. */
const TEXT_KEY = "ll1.grammar";

export interface Saved {
  key: string;
  text: string;
  /** The file that it was opened from. */
  name?: string;
  /** In milliseconds since 1970. */
  edited: number;
}

/** The one that was edited last comes first. */
export function savedGrammars(): Saved[] {
  const keys = unlessForbidden(() => Object.keys(localStorage)) ?? [];
  const all = keys.filter((key) => key.startsWith(PREFIX)).flatMap((key) => read(key) ?? []);
  return all.sort((one, other) => other.edited - one.edited);
}

export function removeGrammar(key: string): void {
  localStorage.removeItem(key);
}

/** What a reload, or a new tab, shows: the tab's own text, or else the grammar that was edited last. */
export function lastText(): string | undefined {
  return unlessForbidden(() => sessionStorage.getItem(TEXT_KEY) ?? localStorage.getItem(TEXT_KEY)) ?? savedGrammars()[0]?.text;
}

/** Moves the grammar of an earlier version of the page into the list. If there is no room for a copy, it stays where it is. */
export function migrate(): void {
  unlessForbidden(() => {
    const text = localStorage.getItem(TEXT_KEY);
    if (text === null) return;
    new OpenGrammar(text).save();
    localStorage.removeItem(TEXT_KEY);
  });
}

/** The grammar in the editor, and its entry in the list. An example or a link has none until it is edited. */
export class OpenGrammar {
  private key: string | undefined;
  readonly name: string | undefined;

  constructor(
    private text: string,
    name?: string,
  ) {
    const saved = savedGrammars().find((each) => each.text === text);
    this.key = saved?.key;
    this.name = name ?? saved?.name;
  }

  /** Makes this the text that a reload of the tab shows. */
  remember(): void {
    store(() => sessionStorage.setItem(TEXT_KEY, this.text));
  }

  /** Puts it in the list, unless it is there. */
  save(): void {
    if (this.key === undefined) this.write(this.text);
  }

  /** If another tab has changed the entry since this one saw it, both versions are kept. */
  edit(text: string): void {
    if (this.key !== undefined && read(this.key)?.text !== this.text) this.key = undefined;
    this.write(text);
    this.remember();
  }

  private write(text: string): void {
    const key = this.key ?? `${PREFIX}${Date.now()}.${Math.random().toString(36).slice(2)}`;
    if (text.trim() === "") {
      store(() => removeGrammar(key));
      this.key = undefined;
    } else {
      store(() => localStorage.setItem(key, JSON.stringify({ text, name: this.name, edited: Date.now() })));
      this.key = key;
    }
    this.text = text;
  }
}

function read(key: string): Saved | undefined {
  const saved = unlessForbidden(() => JSON.parse(localStorage.getItem(key) ?? "null") as Partial<Saved> | null);
  return typeof saved?.text === "string" ? { key, text: saved.text, name: saved.name, edited: saved.edited ?? 0 } : undefined;
}

function store(write: () => void): void {
  try {
    write();
  } catch (cause) {
    throw new Error("This grammar will not outlast a reload: the browser has no room for it, or forbids storing it. Save it as a file.", { cause });
  }
}

/** A browser can forbid storage altogether. The page then starts as a new one does, and the first edit says so. */
function unlessForbidden<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}
