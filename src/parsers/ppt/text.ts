import { optionalPart } from "../../kit/compound/optional.js";
import { type ArtRecord, bodyOf } from "../../kit/drawing/office-art.js";
import { markerOf } from "../../kit/drawing/text.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { InlineBuilder } from "../../kit/office/inline-builder.js";
import type { BlockInit } from "../../model/blocks.js";
import { hasText } from "../../model/inline.js";
import { RECORD } from "./records.js";
import { type AutoNumber, type MasterBullets, readNumbering, readRuns } from "./styles.js";

/** What the text of a slide refers to. */
export interface TextSurroundings {
  file: OfficeFile;
  links: ReadonlyMap<number | undefined, string>;
  bullets: MasterBullets;
  /** What stands for each kind of field, by the type of its record. */
  fields: ReadonlyMap<number, string>;
}

export const FIELD = {
  slideNumber: 0x0fd8,
  now: 0x0ff7,
  date: 0x0ff8,
  header: 0x0ff9,
  footer: 0x0ffa,
  rtfDate: 0x1015,
};
const NO_BYTES = Buffer.alloc(0);
const FIELD_TYPES = new Set(Object.values(FIELD));
/** The schemes of numbering by their numbers, under the names that PPTX has for them. */
const SCHEMES =
  "alphaLcPeriod alphaUcPeriod arabicParenR arabicPeriod romanLcParenBoth romanLcParenR romanLcPeriod romanUcPeriod alphaLcParenBoth alphaLcParenR alphaUcParenBoth alphaUcParenR arabicParenBoth arabicPlain romanUcParenBoth romanUcParenR".split(
    " ",
  );

/** Steps through runs that each say where they end. It must be asked in order. */
function runFinder<Run extends { end: number }>(runs: Run[]): (position: number) => Run | undefined {
  let at = 0;
  return (position) => {
    while ((runs[at]?.end ?? Infinity) <= position) at++;
    return runs[at];
  };
}

/** The paragraphs of one text. `numbering` is what PowerPoint 2000 has added to it. */
export function readParagraphs(
  records: ArtRecord[],
  numbering: Buffer | undefined,
  around: TextSurroundings,
): BlockInit[] {
  const find = (wanted: number): Buffer | undefined => records.find(({ type }) => type === wanted)?.body;
  const text = find(RECORD.wideText)?.toString("utf16le") ?? find(RECORD.narrowText)?.toString("latin1") ?? "";
  if (text === "" || (text.length === 1 && find(FIELD.slideNumber))) return [];
  const kind = find(RECORD.textStart)?.[0] ?? 0;
  const looks = optionalPart(around.file, "a text's formatting", () => ({
    runs: readRuns(find(RECORD.textStyles) ?? NO_BYTES, text.length),
    numbers: numbering ? readNumbering(numbering) : [],
  }));
  const paragraphAt = runFinder(looks?.runs.paragraphs ?? []);
  const charactersAt = runFinder(looks?.runs.characters ?? []);
  const linkAt = runFinder(linksOf(records, around.links));
  const fields = new Map<number, number>();
  for (const { type, body } of records) if (FIELD_TYPES.has(type)) fields.set(body.readUInt32LE(0), type);
  const fieldAt = runFinder([...fields.keys()].sort((a, b) => a - b).flatMap((at) => [{ end: at }, { end: at + 1 }]));

  const blocks: BlockInit[] = [];
  const counters: (AutoNumber & { value: number })[] = [];
  let start = 0;
  for (const line of text.split("\r")) {
    const { depth = 0, hasBullet = around.bullets(kind, depth) } = paragraphAt(start) ?? {};
    const number = hasBullet ? looks?.numbers[charactersAt(start)?.numberingEntry ?? 0] : undefined;
    const builder = new InlineBuilder();
    const end = start + line.length;
    for (let at = start; at < end; ) {
      const [run, link] = [charactersAt(at), linkAt(at)];
      const next = Math.min(end, run?.end ?? end, link?.end ?? end, fieldAt(at)?.end ?? end);
      const field = fields.get(at);
      const piece = field ? (around.fields.get(field) ?? "") : text.slice(at, next).replaceAll("\v", "\n");
      builder.styling = run?.styling ?? 0;
      if (run?.isRaised) builder.superscript(piece, link?.url);
      else builder.text(piece, link?.url);
      at = next;
    }
    start = end + 1;
    const inline = builder.build();
    if (!hasText(inline)) continue;
    const previous = counters[depth];
    counters.length = depth;
    if (number) {
      const goesOn = previous?.scheme === number.scheme && previous.start === number.start;
      const value = goesOn ? previous.value + 1 : number.start;
      counters[depth] = { ...number, value };
      blocks.push({ type: "item", depth, marker: markerOf(SCHEMES[number.scheme] ?? "", value), text: inline });
    } else blocks.push(hasBullet ? { type: "item", depth, text: inline } : { type: "paragraph", text: inline });
  }
  return blocks;
}

/** The stretches of a text with and without a link, in order. */
function linksOf(records: ArtRecord[], links: TextSurroundings["links"]): { end: number; url?: string }[] {
  const found: { start: number; end: number; url: string }[] = [];
  records.forEach(({ type, body }, at) => {
    const action = type === RECORD.linkRange ? bodyOf(records[at - 1]?.body, RECORD.actionInfo) : undefined;
    const url = action && links.get(action.readUInt32LE(4));
    if (url) found.push({ start: body.readUInt32LE(0), end: body.readUInt32LE(4), url });
  });
  return found.sort((a, b) => a.start - b.start).flatMap((link) => [{ end: link.start }, link]);
}
