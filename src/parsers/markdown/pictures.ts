import { collapse, countLineEnds } from "../../core/text.js";
import { findLandmarks } from "../../model/markdown/landmarks.js";

/** Its base64 may be wrapped over lines. */
const DATA = "data:image/[\\w.+-]+(?:;[\\w=.-]+)*;base64,";
const ALT = "(?:[^[\\]\\\\]|\\\\.|\\[[^[\\]]*\\]){0,2000}";
const TITLE = `(?:"([^"\\n]*)"|'([^'\\n]*)')?`;
const INLINE = `!\\[(${ALT})\\]\\(\\s*<?${DATA}[\\w+/=%\\s-]*>?\\s?${TITLE}\\s*\\)`;
const TAG = `<img\\s[^<>]{0,2000}?${DATA}[^<>]*>`;
/** Google Docs puts its pictures at the end, and refers to them by name. */
const DEFINITION = `^ {0,3}\\[([^[\\]\\n]+)\\]:[ \\t]*<?${DATA}[\\w+/=%-]*>?[^\\n]*`;
const REFERENCE = `!\\[(${ALT})\\](?:\\[([^[\\]\\n]*)\\])?(?!\\()`;
const CODE_SPAN = "`[^`\\n]+`";

/**
 * The text with each picture that it holds as base64 replaced by its description, except in code.
 * Also gives the line in the old text of each line in the new one, both from 0.
 */
export function withoutPictures(text: string): { text: string; oldLine(line: number): number } {
  if (!text.includes(";base64,")) return { text, oldLine: (line) => line };
  const code = findLandmarks(text).filter(({ kind }) => kind === "fence");
  const names = new Set([...text.matchAll(new RegExp(DEFINITION, "gim"))].map(([, name]) => referenceKey(name)));
  const pictures = new RegExp([INLINE, TAG, DEFINITION, REFERENCE, CODE_SPAN].join("|"), "gim");
  const pieces: string[] = [];
  const oldLines = [0];
  let [done, oldLine, nextCode] = [0, 0, 0];
  const keepUpTo = (end: number): void => {
    const piece = text.slice(done, end);
    pieces.push(piece);
    for (let at = piece.indexOf("\n"); at !== -1; at = piece.indexOf("\n", at + 1)) oldLines.push(++oldLine);
  };
  for (const found of text.matchAll(pictures)) {
    const [whole, alt, title, quotedTitle, defined, referenceAlt, reference] = found;
    while ((code[nextCode]?.end ?? Infinity) <= found.index) nextCode++;
    if ((code[nextCode]?.start ?? Infinity) <= found.index || whole.startsWith("`")) continue;
    if (referenceAlt !== undefined && !names.has(referenceKey(reference || referenceAlt))) continue;
    const tagAlt = whole.startsWith("<") ? /\salt\s*=\s*(["'])(.*?)\1/is.exec(whole)?.[2] : undefined;
    const words = defined ? "" : collapse(alt || title || quotedTitle || referenceAlt || tagAlt || "");
    keepUpTo(found.index);
    pieces.push(words && `[Image: ${words}]`);
    oldLine += countLineEnds(whole);
    done = found.index + whole.length;
  }
  keepUpTo(text.length);
  return { text: pieces.join(""), oldLine: (line) => oldLines[line] ?? oldLine };
}

const referenceKey = (name = ""): string => collapse(name).toLowerCase();
