import { recordsIn } from "../../kit/drawing/office-art.js";
import { EMPHASIS, STRONG, type Styling } from "../../model/inline.js";
import { RECORD } from "./records.js";

interface ParagraphRun {
  end: number;
  depth: number;
  /** If it does not say, its master does. */
  hasBullet?: boolean;
}

interface CharacterRun {
  end: number;
  styling: Styling;
  isRaised: boolean;
  /** Which entry of the text's numbering it goes by. */
  numberingEntry: number;
}

export interface AutoNumber {
  scheme: number;
  start: number;
}

/** Whether the paragraphs of one kind of text have a bullet at a depth. */
export type MasterBullets = (textKind: number, depth: number) => boolean | undefined;

/** Each field is there if a bit of the mask is set. These are those bits and the fields' sizes, in their order. */
type OptionalFields = readonly (readonly [bits: number, bytes: number])[];
const PARAGRAPH_FIELDS: OptionalFields = [
  0xf, 0x80, 0x10, 0x40, 0x20, 0x800, 0x1000, 0x2000, 0x4000, 0x100, 0x400, 0x8000,
].map((bits) => [bits, bits === 0x20 ? 4 : 2]);
const TABS = 0x100000;
const AFTER_TABS: OptionalFields = [0x10000, 0xe0000, 0x200000].map((bits) => [bits, 2]);
const CHARACTER_FIELDS: OptionalFields = [0xffff, 0x10000, 0x200000, 0x400000, 0x800000, 0x20000, 0x40000].map(
  (bits) => [bits, bits === 0x40000 ? 4 : 2],
);
const POSITION = 0x80000;
const NUMBERING = { picture: 0x800000, scheme: 0x1000000, isNumbered: 0x2000000 };
/** The scheme of a list that names none: "1.", "2.". */
const ARABIC_PERIOD = 3;
/** PowerPoint has five levels. */
const MAX_DEPTH = 4;
/** The kinds of text from here on are variants of the body or the title, and go by those where they are silent. */
const FIRST_VARIANT = 5;
const [TITLE, BODY, CENTRED_TITLE] = [0, 1, 6];

const bytesOfFields = (mask: number, fields: OptionalFields): number =>
  fields.reduce((size, [bits, bytes]) => (mask & bits ? size + bytes : size), 0);

function paragraphAt(bytes: Buffer, at: number): { next: number; hasBullet?: boolean } {
  const mask = bytes.readUInt32LE(at);
  let next = at + 4 + bytesOfFields(mask, PARAGRAPH_FIELDS);
  if (mask & TABS) next += 2 + bytes.readUInt16LE(next) * 4;
  return {
    next: next + bytesOfFields(mask, AFTER_TABS),
    hasBullet: mask & 1 ? (bytes.readUInt8(at + 4) & 1) === 1 : undefined,
  };
}

function charactersAt(bytes: Buffer, at: number): Omit<CharacterRun, "end"> & { next: number } {
  const mask = bytes.readUInt32LE(at);
  const style = mask & 0xffff ? bytes.readUInt16LE(at + 4) : 0;
  const position = at + 4 + bytesOfFields(mask, CHARACTER_FIELDS);
  return {
    next: position + (mask & POSITION ? 2 : 0),
    styling: (style & mask & 1 ? STRONG : 0) | (style & mask & 2 ? EMPHASIS : 0),
    isRaised: (mask & POSITION) !== 0 && bytes.readInt16LE(position) > 0,
    numberingEntry: (style >> 10) & 15,
  };
}

/** The runs of a text of this length. */
export function readRuns(bytes: Buffer, length: number): { paragraphs: ParagraphRun[]; characters: CharacterRun[] } {
  const [paragraphs, characters]: [ParagraphRun[], CharacterRun[]] = [[], []];
  let at = 0;
  // The runs cover one character more than the text has.
  for (let end = 0; end <= length && at + 10 <= bytes.length; ) {
    const { next, hasBullet } = paragraphAt(bytes, at + 6);
    end += bytes.readUInt32LE(at);
    paragraphs.push({ end, depth: Math.min(bytes.readUInt16LE(at + 4), MAX_DEPTH), hasBullet });
    at = next;
  }
  for (let end = 0; end <= length && at + 8 <= bytes.length; ) {
    const { next, styling, isRaised, numberingEntry } = charactersAt(bytes, at + 4);
    end += bytes.readUInt32LE(at);
    characters.push({ end, styling, isRaised, numberingEntry });
    at = next;
  }
  return { paragraphs, characters };
}

/** How each entry of a text's numbering counts, if it does. */
export function readNumbering(bytes: Buffer): (AutoNumber | undefined)[] {
  const entries: (AutoNumber | undefined)[] = [];
  for (let at = 0; at + 12 <= bytes.length; ) {
    const mask = bytes.readUInt32LE(at);
    at += 4 + (mask & NUMBERING.picture ? 2 : 0);
    const isNumbered = mask & NUMBERING.isNumbered && bytes[at] === 1;
    at += mask & NUMBERING.isNumbered ? 2 : 0;
    const [scheme, start] =
      mask & NUMBERING.scheme ? [bytes.readUInt16LE(at), bytes.readInt16LE(at + 2)] : [ARABIC_PERIOD, 1];
    at += mask & NUMBERING.scheme ? 4 : 0;
    entries.push(isNumbered ? { scheme, start } : undefined);
    // What follows is about the characters and their language.
    at += 4 + bytesOfFields(bytes.readUInt32LE(at), [[0x100000, 4]]);
    at +=
      4 +
      bytesOfFields(bytes.readUInt32LE(at), [
        [0x20, 4],
        [0x40, 2],
      ]);
  }
  return entries;
}

export function readMasterBullets(master: Buffer | undefined): MasterBullets {
  const kinds = new Map<number, (boolean | undefined)[]>();
  for (const { instance: kind, body } of recordsIn(master, RECORD.masterTextStyles)) {
    const levels: (boolean | undefined)[] = [];
    for (let at = 2; levels.length < Math.min(body.readUInt16LE(0), MAX_DEPTH + 1); ) {
      const { next, hasBullet } = paragraphAt(body, kind >= FIRST_VARIANT ? at + 2 : at);
      levels.push(hasBullet ?? levels.at(-1));
      at = charactersAt(body, next).next;
    }
    kinds.set(kind, levels);
  }
  return (kind, depth) =>
    kinds.get(kind)?.[depth] ??
    (kind >= FIRST_VARIANT ? kinds.get(kind === CENTRED_TITLE ? TITLE : BODY)?.[depth] : undefined);
}
