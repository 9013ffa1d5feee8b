import type { Package } from "../../kit/office/package.js";
import { type CellRange, MAX_COLUMNS } from "../../kit/sheet/merges.js";
import { columnOf } from "./rows.js";

const MERGE = /<(?:[\w.-]+:)?mergeCell\s+ref\s*=\s*["']\$?([A-Z]+)\$?(\d+):\$?([A-Z]+)\$?(\d+)["']/gi;
/** Longer than any tag that `MERGE` matches in a real file. */
const OVERLAP = 128;

/** A sheet lists its merged cells after its rows, so streaming the rows takes a quick pass for these first. */
export async function readMergedRanges(file: Package, path: string): Promise<CellRange[]> {
  const ranges: CellRange[] = [];
  const search = (xml: string): number => {
    let end = 0;
    for (const { 0: tag, 1: left = "", 2: top, 3: right = "", 4: bottom, index } of xml.matchAll(MERGE)) {
      const last = Math.min(columnOf(right), MAX_COLUMNS - 1);
      ranges.push({ top: Number(top), bottom: Number(bottom), left: columnOf(left), right: last });
      file.chargeCells(1);
      end = index + tag.length;
    }
    return end;
  };
  let rest = "";
  for await (const piece of file.pieces(path)) {
    const hasMerges = piece.includes("mergeCell") || (rest + piece.slice(0, OVERLAP)).includes("mergeCell");
    const xml = hasMerges || piece.length < OVERLAP ? rest + piece : piece;
    rest = xml.slice(Math.max(hasMerges ? search(xml) : 0, xml.length - OVERLAP));
  }
  return ranges;
}
