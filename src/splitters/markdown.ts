import { skipBlank, skipBlankBack } from "../core/blanks.js";
import { countWhile, type Extent, extentAround } from "../core/extents.js";
import { withoutEscapes } from "../model/markdown/inline.js";
import { findLandmarks, type Landmark } from "../model/markdown/landmarks.js";
import { type Boundary, line, paragraph, sentence, startsWord, word } from "./boundaries.js";
import { contentStart, graphemeStart } from "./characters.js";
import { type HeadingPath, titlesOf } from "./heading-path.js";
import type { Section, SplitStrategy } from "./split.js";

/** A table's header is repeated in each chunk below it, so its length is bounded. */
const MAX_TABLE_HEADER = 20_000;

type Fits = (span: Extent) => boolean;

export const markdownStrategy: SplitStrategy = (text, fits, outline) => {
  const blocks = findLandmarks(text);
  const tables = blocks.flatMap((block) => (block.kind === "table" ? [tableBody(text, block.lines)] : []));
  const sections = findSections(text, blocks, outline);
  return {
    boundaries: [betweenBlocks(blocks), line, sentence, word],
    whole: sections.flatMap((section) => wholeParts(text, section, fits)),
    sections: sections.map(
      ({ start, end, headings }): Section => ({
        start,
        end,
        describe(metadata, position) {
          metadata.headings = [...headings];
          const header = extentAround(tables, position)?.header;
          if (header !== undefined) metadata.table_header = header;
        },
      }),
    ),
  };
};

/** The rows of a table, with the two lines above them that make them one. */
function tableBody(text: string, lines: Extent[]): Extent & { header: string | undefined } {
  const head = lines.slice(0, 2);
  const header = head.map(({ start, end }) => text.slice(start, end)).join("\n");
  const [start, end] = [(head[0] as Extent).end, (lines.at(-1) as Extent).end];
  return { start, end, header: header.length <= MAX_TABLE_HEADER ? header : undefined };
}

interface HeadedSection extends Extent {
  headings: string[];
  /** Where its headings end. */
  bodyStart: number;
  /** The lines of each fence and table in it. */
  blocks: Extent[][];
}

/** A heading with nothing under it but a deeper one is part of that one's section. */
function findSections(text: string, blocks: Landmark[], outline: HeadingPath): HeadedSection[] {
  let section: HeadedSection = {
    start: 0,
    end: text.length,
    headings: titlesOf(outline.headings),
    bodyStart: 0,
    blocks: [],
  };
  const sections = [section];
  let level = 0;
  for (const block of blocks) {
    if (block.kind !== "heading") {
      section.blocks.push(block.lines);
      continue;
    }
    const isEmpty = skipBlank(text, section.bodyStart, block.start) === block.start;
    if (!isEmpty || block.level <= level) {
      section.end = contentStart(text, skipBlankBack(text, section.start, block.start), text.length);
      section = { start: section.end, end: text.length, headings: [], bodyStart: 0, blocks: [] };
      sections.push(section);
    }
    level = block.level;
    section.headings = titlesOf(outline.enter(level, withoutEscapes(block.title)));
    section.bodyStart = block.end;
  }
  return sections;
}

/** A fence or a table is a paragraph of its own, even without blank lines around it. */
function betweenBlocks(blocks: Landmark[]): Boundary {
  const edges = blocks.flatMap(({ kind, start, end }) => (kind === "heading" ? [] : [start, end]));
  return (text, from, to) => {
    const edge = edges[countWhile(edges.length, (index) => (edges[index] as number) <= to) - 1] ?? -1;
    return edge > from ? Math.max(edge, paragraph(text, edge, to)) : paragraph(text, from, to);
  };
}

/** Each fence and table that fits, each line of the others, and the headings with the start of their text. */
function wholeParts(text: string, section: HeadedSection, fits: Fits): Extent[] {
  const parts = section.blocks.flatMap((lines) => {
    const all = spanning(lines);
    return fits(all) ? [all] : wholeLines(lines, fits);
  });
  const bodyStart = skipBlank(text, section.bodyStart, section.end);
  if (section.bodyStart === 0 || bodyStart === section.end) return parts;
  const startsWithPart = parts[0]?.start === bodyStart;
  let end = startsWithPart ? (parts[0] as Extent).end : bodyStart + 1;
  while (!startsWithPart && end < section.end && !startsWord(text, end)) end++;
  const opening = { start: skipBlank(text, section.start, end), end: skipBlankBack(text, bodyStart, end) };
  const startsWithLongLine = !startsWithPart && section.blocks[0]?.[0]?.start === bodyStart;
  if (startsWithLongLine || graphemeStart(text, bodyStart, opening.end) < opening.end || !fits(opening)) return parts;
  return [opening, ...parts.slice(startsWithPart ? 1 : 0)];
}

/** A table's header and a fence's marks say little alone, so they stay with the lines next to them. */
function wholeLines(lines: Extent[], fits: Fits): Extent[] {
  const headCount = [3, 2].find((count) => count < lines.length && fits(spanning(lines.slice(0, count)))) ?? 1;
  const parts = [spanning(lines.slice(0, headCount)), ...lines.slice(headCount)];
  if (parts.length > 2 && fits(spanning(parts.slice(-2)))) parts.push(spanning(parts.splice(-2)));
  return parts.filter(fits);
}

const spanning = (spans: Extent[]): Extent => ({
  start: (spans[0] as Extent).start,
  end: (spans.at(-1) as Extent).end,
});
