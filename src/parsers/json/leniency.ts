/** What people and chat models write in JSON that its grammar forbids. */

const STRING = /"(?:[^"\\\r\n]|\\.)*"?/.source;
const COMMENT = /\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)/.source;
const STRING_OR_COMMENT = new RegExp(`${STRING}|${COMMENT}`, "g");
/** A comma that follows a value and is followed by none. */
const STRING_OR_LAST_COMMA = new RegExp(`${STRING}|,(?<![[{,]\\s*,)(?=\\s*(?:[\\]}]|$))`, "g");
/** Not the two slashes of an address. */
const MAY_HAVE_COMMENT = /(?<![^\s"[\]{},\d])\/[/*]/;

/**
 * Plain JSON from the dialect of tsconfig.json and editors' settings, which has comments and trailing commas.
 * Lines keep their numbers. Nothing, for a text without a comment.
 */
export function withoutComments(text: string): string | undefined {
  if (!MAY_HAVE_COMMENT.test(text)) return undefined;
  const bare = text.replace(STRING_OR_COMMENT, (token) => {
    // What follows a comment that is never closed must not vanish.
    const isComment = token.startsWith("//") || (token.startsWith("/*") && token.endsWith("*/"));
    return isComment ? token.replace(/[^\r\n]+/g, " ") : token;
  });
  return bare === text ? undefined : withoutLastCommas(bare);
}

export const withoutLastCommas = (text: string): string =>
  text.replace(STRING_OR_LAST_COMMA, (token) => (token === "," ? " " : token));

export const OPENING_FENCE = /^(\s*)`{3,}[\w-]*[ \t]*(?=[\r\n])/;
/** The closing fence is looked for among this many characters at the end. */
const TAIL_LENGTH = 256;

/** The text without the Markdown fence around it. Lines keep their numbers. */
export async function* withoutFence(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let tail = "";
  let isInside = false;
  for await (const piece of pieces) {
    let text: string = tail + piece;
    if (!isInside && OPENING_FENCE.test(text)) [text, isInside] = [text.replace(OPENING_FENCE, "$1"), true];
    tail = text.slice(-TAIL_LENGTH);
    yield text.slice(0, -TAIL_LENGTH);
  }
  yield tail.replace(/`{3,}\s*$/, "");
}
