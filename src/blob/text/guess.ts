import { isUtf8 } from "node:buffer";
import { codePageOf, RARITY } from "./code-pages.js";
import { type Excerpt, excerptOf } from "./excerpt.js";
import { Speller } from "./languages.js";
import { decodeSample } from "./legacy.js";
import { oddness } from "./oddness.js";
import { tallyUtf8 } from "./utf8.js";

/** Most encodings are ruled out by an excerpt's start, where they are this many bits odder than the best. */
const FIRST_LOOK_BYTES = 160;
const HOPELESS_BITS = 90;
/** A reading that is this many bits odder than the best is out, whatever the detectors say. */
const SETTLED_BITS = 30;
/** A guess is in doubt if another text is within this many bits of it. */
const DOUBT_BITS = 4;
/** Text costs 4 to 7 bits a byte. A long reading that costs more is of an encoding or language that we do not know. */
const MAX_BITS_PER_BYTE = 7.5;
const MIN_ACCENTS_FOR_AVERAGE = 20;
/** A declared encoding gives way only to a reading that is better by this much, and more for each accent. */
const CLAIM_BITS = 20;
const CLAIM_BITS_PER_ACCENT = 1.5;
/** No program names these by default, so where the bytes fit, it takes this much text in another language to doubt them. */
const STRICT_ENCODINGS = ["gb18030", "big5", "shift_jis", "euc-jp", "euc-kr", "windows-874"];
const MIN_ACCENTS_TO_OVERRULE = 40;
/** A well-formed UTF-8 character is this unlikely to come about by chance, and each fault in one this unusual. */
const UTF8_CHARACTER_BITS = 4;
const UTF8_FAULT_BITS = 8;
/** What a detector's full confidence is worth. jschardet's grows with the root of the number of accents. */
const JSCHARDET_BITS = 7;
const CHARDET_BITS = 4;

interface Guess {
  encoding: string;
  /** Why it may be wrong, if it well may. */
  doubt?: string;
}

interface GuessedText {
  /** All that give this text, the likeliest first. */
  encodings: [string, ...string[]];
  oddness: number;
  /** The oddness, with all else that speaks for or against it. The lowest wins. */
  bits: number;
}

/**
 * The encoding in which the bytes read most like text. It is "utf-8" if they are that, damaged or not.
 * `claims` are the legacy encodings that the file is declared to be in.
 */
export async function guessEncoding(sample: Buffer, claims: string[]): Promise<Guess> {
  const excerpt = excerptOf(sample);
  const { bytes, accents } = excerpt;
  const speller = new Speller();
  const priorOf = (encoding: string): number => {
    const rank = claims.indexOf(encoding);
    return rank === -1 ? (RARITY[encoding] ?? 0) : -(CLAIM_BITS + CLAIM_BITS_PER_ACCENT * accents) / (1 + rank / 4);
  };
  let candidates = Object.keys(RARITY);
  if (bytes.length > FIRST_LOOK_BYTES) {
    const firstLook = readAll(bytes.subarray(0, FIRST_LOOK_BYTES), candidates, priorOf, speller);
    const hopeful = new Set(within(firstLook, HOPELESS_BITS).flatMap((reading) => reading.encodings));
    candidates = candidates.filter((encoding) => hopeful.has(encoding));
  }
  const readings = readAll(bytes, [...new Set([...claims, ...candidates])], priorOf, speller);
  const favourite = readings[0] as GuessedText;
  const fitting = fittingClaim(sample, claims);
  if (fitting && !favourite.encodings.includes(fitting)) {
    const isLanguage = favourite.oddness <= bytes.length * MAX_BITS_PER_BYTE;
    if (!isLanguage || accents < MIN_ACCENTS_TO_OVERRULE)
      return { encoding: fitting, doubt: isLanguage ? `it could also be ${favourite.encodings[0]}` : undefined };
  }
  const legacyBits = Math.max(favourite.bits, favourite.oddness);
  if (!(fitting && tallyUtf8(bytes).bad > 0) && bitsAsUtf8(bytes, speller) < legacyBits) return { encoding: "utf-8" };

  const close = within(readings, SETTLED_BITS);
  if (fitting && favourite.encodings.includes(fitting)) return { encoding: fitting };
  if (close.length > 1) await weighByDetectors(close, excerpt);
  const [best = favourite, second] = within(close.sort(byBits), DOUBT_BITS);
  const encoding = best.encodings[0];
  const rival = second ?? (best === favourite ? undefined : favourite);
  if (rival && !claims.includes(encoding)) return { encoding, doubt: `it could also be ${rival.encodings[0]}` };
  const isGibberish =
    !claims.includes(encoding) && accents >= MIN_ACCENTS_FOR_AVERAGE && best.oddness > bytes.length * MAX_BITS_PER_BYTE;
  return isGibberish ? { encoding, doubt: "it reads as no language that we know" } : { encoding };
}

/** The first claim, if it is of an encoding that many bytes are not valid in, and these are. */
function fittingClaim(sample: Buffer, [claim = ""]: string[]): string | undefined {
  const fits =
    STRICT_ENCODINGS.includes(claim) &&
    !isUtf8(sample) &&
    !/[\uFFFD\u0080-\u009f\p{Co}]/u.test(decodeSample(sample, claim));
  return fits ? claim : undefined;
}

const byBits = (a: GuessedText, b: GuessedText): number => a.bits - b.bits;

/** Of sorted readings, those that are no more than `bits` behind the first. */
function within(readings: GuessedText[], bits: number): GuessedText[] {
  return readings.filter((reading) => reading.bits <= (readings[0] as GuessedText).bits + bits);
}

/** Each different text that the bytes can stand for, the likeliest first. */
function readAll(
  bytes: Buffer,
  encodings: string[],
  priorOf: (encoding: string) => number,
  speller: Speller,
): GuessedText[] {
  const byText = new Map<string, GuessedText>();
  for (const encoding of encodings) {
    const text = decodeSample(bytes, encoding);
    const same = byText.get(text);
    if (same) same.encodings.push(encoding);
    else {
      const bits = oddness(text, speller);
      byText.set(text, { encodings: [encoding], oddness: bits, bits: bits + priorOf(encoding) });
    }
  }
  return [...byText.values()].sort(byBits);
}

function bitsAsUtf8(bytes: Buffer, speller: Speller): number {
  const { good, bad } = tallyUtf8(bytes);
  // One damaged byte can leave three more without their lead.
  if (good === 0 || bad > good + 3) return Infinity;
  const text = bytes.toString().replace(/\uFFFD+/g, "?");
  return oddness(text, speller) + bad * UTF8_FAULT_BITS - good * UTF8_CHARACTER_BITS;
}

/** The detectors have learnt from other text than we have, so their votes settle close calls. */
async function weighByDetectors(readings: GuessedText[], { bytes, accents }: Excerpt): Promise<void> {
  const [{ analyse }, { detectAll }] = await Promise.all([import("chardet"), import("jschardet")]);
  // They would believe a charset named in markup, and pass over what looks like a tag.
  const prose = Buffer.from(bytes.toString("latin1").replace(/[<#]/g, " "), "latin1");
  const confidenceIn = ({ encodings }: GuessedText, votes: { encoding: string | null; confidence: number }[]): number =>
    Math.max(0, ...votes.map((vote) => (encodings.includes(codePageOf(vote.encoding) ?? "") ? vote.confidence : 0)));

  // Among single-byte code pages, chardet's vote makes the guess worse.
  const chardet = analyse(prose)
    .filter(({ name }) => /^(?:Shift_JIS|EUC|GB|Big5)/.test(name))
    .map(({ name, confidence }) => ({ encoding: name, confidence: confidence / 100 }));
  const jschardet = detectAll(prose, { minimumThreshold: 0 });
  // jschardet's confidences mean something only beside one another.
  const highest = Math.max(...readings.map((reading) => confidenceIn(reading, jschardet))) || 1;
  for (const reading of readings) {
    reading.bits -= (JSCHARDET_BITS * Math.sqrt(accents) * confidenceIn(reading, jschardet)) / highest;
    reading.bits -= CHARDET_BITS * confidenceIn(reading, chardet);
  }
}
