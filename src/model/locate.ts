import { invalidOption } from "../core/options.js";
import type { Document } from "./document.js";
import { isRange, type Location, type Range } from "./locations.js";
import { findQuote } from "./quotes.js";
import { locationsIn } from "./structure.js";

/**
 * Where a quote, or a range of `pageContent`, is in the original. Case, white space, kinds of quotes and dashes,
 * and Markdown's marks do not matter. It gives the locations of the first match, or none.
 */
export function locate(document: Document, what: string | Range): Location[] {
  const all = allLocations(document);
  if (typeof what !== "string" && !isRange(what))
    throw invalidOption("locate takes a quote, or a range as [start, end].");
  for (const [start, end] of typeof what === "string" ? findQuote(document.pageContent, what) : [what]) {
    const found = all.filter(({ range }) => range[0] < end && start < range[1] && start < end);
    // The headings that a chunk repeats for context have no place of their own.
    if (found.length > 0) return joinCells(found);
  }
  return [];
}

function allLocations(document: Document): Location[] {
  if (typeof document?.pageContent !== "string")
    throw invalidOption("locate takes a document: { pageContent, metadata }.");
  const locations = locationsIn(document);
  if (locations) return locations;
  throw invalidOption(
    document.structure
      ? "The document's text has been changed, so its structure no longer says where the words are."
      : 'locate needs a document with "structure" or a chunk with "metadata.locations". Load with structure: true.',
  );
}

const CELL_NAMES = /^([A-Z]+)(\d+)(?::([A-Z]+)\2)?$/;
const columnNumber = (letters: string): number =>
  [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);

/** Neighbouring cells of one row are one location, such as "A7:F7". */
function joinCells(locations: Location[]): Location[] {
  const joined: Location[] = [];
  for (const location of locations) {
    const last = joined.at(-1);
    if (last?.type === "cells" && location.type === "cells" && last.sheet === location.sheet) {
      const [, first = "", row, end = first] = CELL_NAMES.exec(last.cells) ?? [];
      const [, column = "", ownRow, ownEnd = column] = CELL_NAMES.exec(location.cells) ?? [];
      if (row && row === ownRow && columnNumber(column) === columnNumber(end) + 1) {
        joined[joined.length - 1] = {
          ...last,
          range: [last.range[0], location.range[1]],
          cells: `${first}${row}:${ownEnd}${row}`,
        };
        continue;
      }
    }
    joined.push(location);
  }
  return joined;
}
