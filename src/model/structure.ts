import { isRecord } from "../core/options.js";
import type { Block } from "./blocks.js";
import type { Document } from "./document.js";
import { isRange, type Location, type Range } from "./locations.js";

/** Every location of the blocks, in the order of the text. */
function locationsOf(blocks: readonly Block[], found: Location[] = []): Location[] {
  for (const block of blocks) {
    for (const location of block.locations) found.push(location);
    if (block.type === "quote") locationsOf(block.blocks, found);
  }
  return found;
}

/** Moves every range of the blocks, for a text that has had characters put in or taken out. */
export function moveRanges(blocks: readonly Block[], move: (position: number) => number): void {
  const moveRange = (owner: { range: Range }): void => {
    owner.range = [move(owner.range[0]), move(owner.range[1])];
  };
  for (const block of blocks) {
    moveRange(block);
    block.locations.forEach(moveRange);
    if (block.type === "table") block.cells.forEach(moveRange);
    else if (block.type === "quote") moveRanges(block.blocks, move);
  }
}

/** A document's blocks, unless it has none or its text has been changed since they were written. */
export function blocksOf({ pageContent, structure }: Document): Block[] | undefined {
  if (!isRecord(structure) || !Array.isArray(structure.blocks)) return undefined;
  let end = 0;
  for (const { range } of structure.blocks) {
    if (!Array.isArray(range) || range[0] < end || range[1] > pageContent.length) return undefined;
    if (pageContent.slice(end, range[0]).trim() !== "") return undefined;
    end = range[1];
  }
  return pageContent.slice(end).trim() === "" ? structure.blocks : undefined;
}

/** The locations in a document's structure or a chunk's metadata. Nothing is returned if it has neither. */
export function locationsIn(document: Document): Location[] | undefined {
  if (document.structure) {
    const blocks = blocksOf(document);
    return blocks && locationsOf(blocks);
  }
  const stored = document.metadata?.locations;
  const locations = typeof stored === "string" ? parseJson(stored) : undefined;
  return Array.isArray(locations) && locations.every((location) => isRange(location?.range)) ? locations : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
