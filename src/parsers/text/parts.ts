import { normalizeLineEnds } from "../../core/text.js";

/** A stream of text in parts of at most `size` characters, which together are the text with plain line ends. */
export async function* inParts(pieces: AsyncIterable<string>, size: number): AsyncGenerator<string[]> {
  let held = "";
  let afterReturn = false;
  for await (const piece of pieces) {
    held += normalizeLineEnds(afterReturn && piece.startsWith("\n") ? piece.slice(1) : piece);
    afterReturn = piece.endsWith("\r");
    const parts: string[] = [];
    while (held.length > size) {
      const length = cutLength(held.slice(0, size));
      parts.push(held.slice(0, length));
      held = held.slice(length);
    }
    yield parts;
  }
  yield [held];
}

/** Up to the last line end. A line that is too long is cut after a space, or else between two characters. */
function cutLength(text: string): number {
  const endsInsideCharacter = /[\uD800-\uDBFF]/.test(text.slice(-1));
  return text.lastIndexOf("\n") + 1 || text.lastIndexOf(" ") + 1 || text.length - Number(endsInsideCharacter);
}
