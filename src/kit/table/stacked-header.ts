import { hasAmount, isComment, isProse, isUnit, kindOf } from "./cell-kinds.js";
import { isLabelWord } from "./label-words.js";
import { Profile } from "./profile.js";
import { columnsWhere, extentOf, filledCells, hasGap, isWide, marginOf, type Row, shareOf } from "./row.js";

/** Headers of several rows: which rows belong to one, and the label that they give each column. */

/** Groups, subgroups, names and units. */
export const MAX_HEADER_ROWS = 4;

const hasRepeats = (row: Row): boolean => new Set(filledCells(row)).size < filledCells(row).length;
/** Whether a merged cell has been carried across its columns. */
const hasMerges = ({ cells }: Row): boolean => cells.some((cell, at) => cell !== "" && cell === cells[at - 1]);

function isUnitRow(row: Row): boolean {
  const cells = filledCells(row).filter((cell) => kindOf(cell) !== "missing" && cell !== "[]");
  return shareOf(cells, isUnit) > 0.5;
}

/** Whether `row`, which lies between the header so far and `body`, is more of the header. */
export function isSubheader(header: Row[], row: Row, body: Row[]): boolean {
  if (body.length === 0) return false;
  const { cells } = row;
  const over = (header.at(-1) as Row).cells;
  // Most rows are ruled out at a glance, by a figure above its like.
  const isLikeNext = (cell: string, at: number): boolean =>
    /^-?\d+[.,]\d+$|^\d{1,3}$/.test(cell) && kindOf(body[0]?.cells[at]) === "number";
  if (cells.slice(0, 2).some(isLikeNext) && cells[0] !== "") return false;
  const own = { ...row, cells: Array.from(cells, (cell, at) => (cell === over[at] ? "" : cell)) };
  if (!own.cells.some(Boolean)) return false;
  const profile = new Profile(body);
  const votes = profile.vote(own);
  const words = profile.wordsOverFigures(own);
  if (words > 0 && isUnitRow(own)) return !hasAmount(own) && (votes.data < 1 || votes.label > 2 * votes.data);
  if (votes.data >= 1 || (hasAmount(own) && votes.label < 2)) return false;

  const isGrouped = (at: number): boolean =>
    over[at] ? over[at] === over[at - 1] || over[at] === over[at + 1] || (!over[at + 1] && !!cells[at + 1]) : true;
  const single = profile.used.filter((at) => !isGrouped(at));
  const namesGroups = profile.used.some((at) => at > 0 && isGrouped(at) && own.cells[at]);
  if (!isWide(own)) {
    // One word under a column of figures ends its name, as in "Amount" above "paid".
    return words === 1 && marginOf(own.cells) > (profile.used[0] ?? 0) && !isProse(filledCells(own)[0] as string);
  }
  if (words === 0) {
    // A row of data would have a value of its own under a name that covers one column.
    const leavesSingles = single.length > 0 && single.every((at) => !own.cells[at] && profile.isAlwaysFilled(at));
    return namesGroups && votes.data === 0 && (leavesSingles || shareOf(filledCells(own), isLabelWord) > 0.5);
  }
  const keys = profile.used.filter((at) => profile.kindAt(at) === "text" && profile.isAlwaysFilled(at));
  const isKeyless = keys.length > 0 && keys.every((at) => !own.cells[at] || isLabelWord(own.cells[at]));
  const covered = shareOf(profile.figures, (at) => cells[at] && kindOf(cells[at]) !== "missing");
  if (isKeyless) return true;
  if (profile.used.length === 2 && !namesGroups) return false;
  return (
    covered >= 0.5 &&
    (words > 1
      ? namesGroups || keys.length === 0 || words > 2
      : namesGroups && covered === 1 && hasMerges({ ...row, cells: over }))
  );
}

/** Whether `row`, which stands above the header so far, names groups of its columns and is no title. */
export function isGroupRow(row: Row, header: Row[]): boolean {
  const { cells } = row;
  const top = header[0] as Row;
  const names = joinHeader(header);
  const filled = filledCells(row);
  const margin = marginOf(names);
  if (isComment(row) || filled.some((cell) => cell.endsWith(":"))) return false;
  if (cells.some((cell, at) => cell !== "" && at > 0 && !names[at] && !names[at + 1] && at >= extentOf(names)))
    return false;
  const needsGroups = hasRepeats({ ...top, cells: names });
  const startsInside = marginOf(cells) > margin;
  if (hasAmount(row) && !(needsGroups && startsInside && isWide(row))) return false;
  if (!isWide(row)) {
    const at = marginOf(cells);
    // It is no title in the middle if it stands over the first of the groups below it.
    return (
      startsInside &&
      header.length > 1 &&
      !hasGap(row, top) &&
      at === marginOf(top.cells) &&
      !isProse(cells[at] as string) &&
      hasMergedLook(top)
    );
  }
  // A label and its value, such as "Department" and "Finance".
  if (!startsInside && extentOf(cells) === marginOf(cells) + 2 && top.cells[marginOf(cells)]) return false;
  if (needsGroups || hasMerges(row) || marginOf(cells) < margin) return needsGroups || !hasGap(row, top);
  if (filled.some(isProse)) return false;
  return (
    startsInside ||
    (!hasGap(row, top) && cells.every((cell, at) => !cell || at === margin || (!cells[at + 1] && !!names[at + 1])))
  );
}

const hasMergedLook = (row: Row): boolean =>
  hasMerges(row) || row.cells.slice(marginOf(row.cells), extentOf(row.cells)).includes("");

/** One label for each column: "2025" over "Plan" and "Actual" gives "2025 Plan" and "2025 Actual". */
export function joinHeader(rows: Row[]): string[] {
  if (rows.length === 1) return (rows[0] as Row).cells;
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  const parts: string[][] = Array.from({ length: width }, () => []);
  const edges = new Set<number>();
  rows.forEach((row, level) => {
    const isUnits = level > 0 && isUnitRow(row);
    const below = rows.slice(level + 1).filter((lower) => !isUnitRow(lower) || hasRepeats(lower));
    const cells = below.length > 0 ? spread(row, below, edges, width) : row.cells;
    cells.forEach((cell, at) => {
      const label = parts[at] as string[];
      if (below.length > 0 && cell !== (cells[at - 1] ?? "")) edges.add(at);
      if (cell === "" || cell === label.at(-1) || (isUnits && label.length > 0 && /^(?:-|\[\]|units?)$/i.test(cell)))
        return;
      label.push(isUnits && label.length > 0 && !/^[([]/.test(cell) ? `(${cell})` : cell);
    });
  });
  return Array.from(parts, (label) => label.join(" "));
}

/** Carries each group's name over the empty cells that a merge left, up to the `edges` of the groups above. */
function spread(row: Row, below: Row[], edges: Set<number>, width: number): string[] {
  const { cells } = row;
  const under = Array.from({ length: width }, (_, at) => below.findLast((lower) => lower.cells[at])?.cells[at] ?? "");
  const starts = columnsWhere(cells, (cell, at) => cell && under[at]);
  const inner = starts.slice(0, -1).filter((at) => at > 0);
  // Names that only wrap onto a second row stand side by side.
  const isWrapped = inner.length > 0 && inner.every((at) => cells[at + 1]);
  if (hasMerges(row) || isWrapped) return cells;
  const wide = under.map((_, at) => cells[at] ?? "");
  starts.forEach((start, nth) => {
    const before = starts[nth - 1];
    // The last of several groups with the same columns is no wider than the others.
    const isLastOfSame = nth === starts.length - 1 && before !== undefined && under[before] === under[start];
    const end = isLastOfSame ? 2 * start - before : width;
    for (let at = start + 1; at < end && !cells[at] && under[at] && !edges.has(at); at++)
      wide[at] = cells[start] as string;
  });
  return wide;
}
