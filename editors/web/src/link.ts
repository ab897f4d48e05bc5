// A link that holds a grammar in its fragment, which a browser does not send to the host.

const FRAGMENT = "#grammar=";

/** The characters of a link's fragment. It holds a grammar the size of C's, and every browser takes it. */
const LONGEST_FRAGMENT = 60_000;

const TOO_LONG = `A link holds at most ${LONGEST_FRAGMENT.toLocaleString("en")} characters`;

export function linkTo(text: string): string {
  // Mail and chat programs end a link at some of the punctuation that `encodeURIComponent` leaves.
  const encoded = encodeURIComponent(text).replace(/[!'()*.]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
  if (encoded.length > LONGEST_FRAGMENT) {
    throw new Error(`${TOO_LONG}, and this grammar needs ${encoded.length.toLocaleString("en")}. Share it as a file.`);
  }
  return new URL(FRAGMENT + encoded, location.href).href;
}

/** The grammar in the page's address, if it has one. */
export function linkedGrammar(): string | undefined {
  if (!location.hash.startsWith(FRAGMENT)) {
    return undefined;
  }
  const encoded = location.hash.slice(FRAGMENT.length);
  if (encoded.length > LONGEST_FRAGMENT) {
    throw new Error(`${TOO_LONG}, so this one was not opened.`);
  }
  try {
    return decodeURIComponent(encoded);
  } catch (cause) {
    throw new Error("The link is damaged or cut short, so it was not opened.", { cause });
  }
}

/** After an edit, a reload must not bring the link's grammar back. */
export function forgetLink(): void {
  if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
}
