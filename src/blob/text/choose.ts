import { isAscii, isUtf8 } from "node:buffer";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import type { ByteQueue } from "./byte-queue.js";
import { ENOUGH_ACCENTS } from "./excerpt.js";
import { charsetOf, encodingOfClaim, encodingOfOption } from "./labels.js";
import type { TextSource } from "./source.js";
import { byteOrderMarkOf, isBinary, SNIFF_BYTES, unicodeEncodingOf } from "./unicode.js";
import { startsAsUtf8, tallyUtf8, wholeUtf8Length } from "./utf8.js";

export interface EncodingChoice {
  encoding: string;
  /** Why, to follow "which" in a message. */
  basis: string;
}

/** How many bytes are looked at from the first accent on. The second size is for text with few accents. */
const WINDOWS = [64 * 1024, 4 * 1024 * 1024];
/** Legacy text forms UTF-8 characters by chance, but hardly this many more of them than faults. */
const SURE_UTF8_LEAD = 8;
/** Switches ISO-2022-JP, which Japanese mail is written in, from ASCII to kanji. */
const KANJI_ESCAPE = "\x1b$B";
const SEVEN_BIT_ENCODINGS = ["iso-2022-jp", "utf-7"];

const DETECTED = "the rest of the file is in";
const DECLARED = "the file is declared to be in";

/** The encodings that the store and the file name, in that order, as in a browser. Unknown labels are passed over. */
export async function claimsOf(blob: TextSource, declared: string | undefined): Promise<string[]> {
  const claims: string[] = [];
  for (const label of [charsetOf(blob), declared]) {
    const encoding = label && (await encodingOfClaim(label));
    if (encoding) claims.push(encoding);
  }
  return claims;
}

/** Whether nothing in a blob's options or first bytes could make valid UTF-8 anything else. */
export function isPlainHead(bytes: Buffer, blob: TextSource, declared: string | undefined): boolean {
  const head = bytes.subarray(0, SNIFF_BYTES);
  const labels = [blob.encoding, charsetOf(blob), declared];
  if (labels.some((label) => label !== undefined && !/^utf-?8$/i.test(label))) return false;
  return !unicodeEncodingOf(head) && !isBinary(head) && !head.includes(KANJI_ESCAPE);
}

/** The encoding, if it has to be known from the first byte on. Nothing, if ASCII is ASCII in it. */
export async function chooseByHead(
  head: Buffer,
  blob: TextSource,
  claims: string[],
): Promise<EncodingChoice | undefined> {
  const option = blob.encoding === undefined ? undefined : await encodingOfOption(blob.encoding);
  const mark = byteOrderMarkOf(head);
  if (mark) return { encoding: mark.encoding, basis: "its byte-order mark names" };
  const wide = unicodeEncodingOf(head);
  const withByteOrder = (name: string): string =>
    /^utf-(?:16|32)$/.test(name) ? name + (wide?.slice(-2) ?? "le") : name;
  if (option) return { encoding: withByteOrder(option), basis: "the encoding option names" };
  if (wide) return { encoding: wide, basis: DETECTED };

  // A file that was converted to UTF-8 or a code page often still says UTF-16. Its line ends give it away.
  const wideClaim = claims.find((claim) => /^utf-(?:16|32)/.test(claim));
  if (wideClaim && (head.includes(0) || !(startsAsUtf8(head) || head.includes("\n") || head.includes("<?xml")))) {
    return { encoding: withByteOrder(wideClaim), basis: DECLARED };
  }
  if (isBinary(head) && (blob.init.encodingErrors ?? "strict") === "strict") {
    const detail = "holds binary data, not text. Set fileType to what it really is, or set encoding to read it anyway.";
    throw new DocsluiceError("DECODE_FAILED", detail, { source: blob.source });
  }
  if (!isAscii(head)) return undefined;
  const sevenBit = claims.find((claim) => SEVEN_BIT_ENCODINGS.includes(claim));
  if (sevenBit) return { encoding: sevenBit, basis: DECLARED };
  return head.includes(KANJI_ESCAPE) ? { encoding: "iso-2022-jp", basis: DETECTED } : undefined;
}

/** Chooses by what follows the first byte above ASCII, which is next in `bytes`. Warns if that leaves a doubt. */
export async function chooseAtFirstAccent(
  before: string,
  bytes: ByteQueue,
  allClaims: string[],
  source: string,
  context: Context,
): Promise<EncodingChoice> {
  const claims = allClaims.filter((claim) => !claim.startsWith("utf-") && !SEVEN_BIT_ENCODINGS.includes(claim));
  const utf8: EncodingChoice = { encoding: "utf-8", basis: DETECTED };
  let window: Buffer | undefined;
  let isPartial = false;
  for (const size of WINDOWS) {
    window = await bytes.peek(size);
    isPartial = window.length === size;
    const whole = isPartial ? window.subarray(0, wholeUtf8Length(window)) : window;
    if (claims.length === 0 && isUtf8(whole)) return utf8;
    const { good, bad } = tallyUtf8(whole);
    if (good >= bad * 2 + SURE_UTF8_LEAD) return utf8;
    if (!isPartial || good + bad >= ENOUGH_ACCENTS) {
      isPartial = false;
      break;
    }
  }

  const { guessEncoding } = await import("./guess.js");
  const sample = Buffer.concat([Buffer.from(before, "latin1"), window as Buffer]);
  const guess = await guessEncoding(sample, claims);
  const { encoding } = guess;
  const warn = (doubt: string): void => {
    const detail = `was read as ${encoding}, but ${doubt}. Set encoding if the text looks wrong.`;
    context.warn(warning("ENCODING_GUESSED", source, detail));
  };
  if (claims.includes(encoding)) {
    if (guess.doubt) warn(guess.doubt);
    return { encoding, basis: DECLARED };
  }
  if (encoding === "utf-8") return utf8;
  const doubt =
    (allClaims[0] && `it is declared to be ${allClaims[0]}, which its bytes do not fit`) ??
    guess.doubt ??
    (isPartial ? "it has too few characters outside ASCII to be sure" : undefined);
  if (doubt) warn(doubt);
  return { encoding, basis: "was guessed from the text before it" };
}
