import type { Extent } from "../../core/extents.js";
import type { Metadata } from "../../core/metadata.js";
import type { Location } from "../../model/locations.js";
import { type OpenHeading, titlesOf } from "../heading-path.js";
import type { PlacedPiece } from "./passage.js";
import { opensSection } from "./pieces.js";

/** The part of a piece's parent that a chunk holds. */
export function heldOf({ piece, start, end }: PlacedPiece, chunk: Extent): Extent {
  return { start: piece.start + Math.max(0, chunk.start - start), end: piece.end - Math.max(0, end - chunk.end) };
}

/** The locations of a chunk whose own text starts at `offset`, after its context. */
export function locationsOfChunk(placed: PlacedPiece[], chunk: Extent, offset: number): Location[] {
  return placed.flatMap(
    (one) =>
      one.piece.parent.locations?.within(heldOf(one, chunk), offset + Math.max(0, one.start - chunk.start)) ?? [],
  );
}

/** The headings that all of a chunk's text is under. If there are none, those of the section that has most of it. */
export function headingsOf(placed: PlacedPiece[], chunk: Extent): string[] {
  const body = placed.filter(({ piece }) => !opensSection(piece.block) && piece.path.length > 0);
  const shares = new Map<readonly OpenHeading[], number>();
  for (const one of body.length > 0 ? body : placed.slice(-1)) {
    const { start, end } = heldOf(one, chunk);
    shares.set(one.piece.path, (shares.get(one.piece.path) ?? 0) + end - start);
  }
  const [largest] = [...shares].reduce((most, other) => (other[1] > most[1] ? other : most));
  const paths = [...shares.keys()];
  const shared = largest.filter((heading, at) => paths.every((path) => path[at] === heading));
  return titlesOf(shared.length > 0 ? shared : largest);
}

export function addPages(metadata: Metadata, placed: PlacedPiece[], locations: Location[]): void {
  const located = locations.flatMap((location) => (location.type === "page" ? [location.page] : []));
  const pages = located.concat(placed.flatMap(({ piece }) => piece.parent.document.metadata?.page_number ?? []));
  if (pages.length === 0) return;
  metadata.page_number = pages.reduce((a, b) => Math.min(a, b));
  metadata.end_page_number = pages.reduce((a, b) => Math.max(a, b));
}

export function addLines(metadata: Metadata, locations: Location[]): void {
  const lines = locations.filter((location) => location.type === "lines");
  if (lines.length === 0) return;
  metadata.start_line = lines.reduce((first, { start }) => Math.min(first, start), Infinity);
  metadata.end_line = lines.reduce((last, { end }) => Math.max(last, end), 0);
}

/** The definition that all of a chunk of code is in, such as "Cart.total" or, for two of its methods, "Cart". */
export function addSymbol(metadata: Metadata, placed: PlacedPiece[]): void {
  const paths = placed.map(({ piece: { block } }) => (block.type === "code" && block.symbol?.split(".")) || []);
  const [first = []] = paths;
  const differs = first.findIndex((name, at) => paths.some((path) => path[at] !== name));
  const symbol = first.slice(0, differs === -1 ? undefined : differs).join(".");
  if (symbol.startsWith(metadata.symbol ?? "") && symbol !== "") metadata.symbol = symbol;
}
