import { hasAmount, isComment, isFigure, isProse, isUnit, shapeOf } from "./cell-kinds.js";
import { hasField } from "./forms.js";
import { isLabelWord } from "./label-words.js";
import { Profile, type Votes } from "./profile.js";
import {
  columnsWhere,
  commonest,
  extentOf,
  filledCells,
  hasGap,
  isSame,
  isWide,
  marginOf,
  type Row,
  shareOf,
} from "./row.js";
import { isGroupRow, isSubheader, MAX_HEADER_ROWS } from "./stacked-header.js";

/** Where a table starts among some rows. The rows before `start` are its title, and its data starts at `end`. */
export interface TableHead {
  start: number;
  /** The same as `start` for a table without a header. */
  end: number;
  /** What the header's rows, or the first row of data, look like beside the data. */
  votes: Votes;
  inDoubt: boolean;
  body: Profile;
}

/** With fewer rows than this, a column's likeness to its first cell may be chance. */
const ENOUGH_ROWS = 3;
/** More lines of one cell than this, with no table below them, are a column. */
const MAX_TITLE_LINES = 4;

/** The title and the header of the table that these rows are the start of. */
export function findHead(rows: Row[]): TableHead {
  const head = judge(rows, firstOfTable(rows));
  return afterPreamble(rows, head) ?? (head.end > head.start ? head : reachUp(rows, head));
}

/** Whether lines of one cell are the title over a last line of names, as in a report that found no rows. */
export function isTitledHeader(lines: string[][]): boolean {
  const titles = lines.slice(0, -1);
  const names = lines.at(-1)?.filter(Boolean) ?? [];
  if (titles.length === 0 || titles.length > MAX_TITLE_LINES || titles.some((cells) => extentOf(cells) !== 1))
    return false;
  if (names.length < 2 || names.some((name) => isFigure(name.trim()) || isProse(name))) return false;
  if (shareOf(names, isLabelWord) > 0.5) return true;
  if (titles.length > 1) return false;
  if (names.every((name) => /^\s*[a-z]\s*$/i.test(name))) return true;
  // Other words may be a list in the one value of a column.
  const isList = isLabelWord(titles[0]?.[0]) || names.some((name) => name.startsWith(" "));
  return names.length > 2 && !isList;
}

/** Data was found first, so what was passed over as too short may be more data, and then the header. */
function reachUp(rows: Row[], head: TableHead): TableHead {
  const isData = (row: Row): boolean =>
    hasAmount(row) && head.body.vote(row).label === 0 && head.body.vote(row).data >= 1;
  let { start } = head;
  while (
    start > 0 &&
    !hasGap(rows[start - 1], rows[start]) &&
    isWide(rows[start - 1] as Row) &&
    isData(rows[start - 1] as Row)
  )
    start--;
  const above = rows[start - 1];
  const headless = { ...head, start, end: start };
  if (!above || !isWide(above) || hasAmount(above)) return headless;
  const first = rows[start] as Row;
  const covered = shareOf(columnsWhere(first.cells), (at) => above.cells[at]);
  const isText = filledCells(above).some((cell) => cell.endsWith(":") || isProse(cell));
  if (isText || (covered < 0.5 && hasGap(above, first))) return headless;
  return { ...headAt(rows, start - 1), inDoubt: covered < 0.5 };
}

/** The head of a table whose header is known to hold this row. */
export function headAt(rows: Row[], at: number): TableHead {
  let start = at;
  let end = at + 1;
  const hasRoom = (): boolean => end - start < MAX_HEADER_ROWS;
  while (hasRoom() && end < rows.length && isSubheader(rows.slice(start, end), rows[end] as Row, rows.slice(end + 1)))
    end++;
  while (hasRoom() && start > 0 && isGroupRow(rows[start - 1] as Row, rows.slice(start, end))) start--;
  const body = new Profile(withoutRepeats(rows.slice(end), rows.slice(start, end)));
  const votes = body.vote(rows[at] as Row);
  for (const row of rows.slice(at + 1, end)) {
    const { label, data } = body.vote(row);
    votes.label = Math.max(votes.label, label);
    votes.data = Math.min(votes.data, data);
  }
  return { start, end, votes, inDoubt: false, body };
}

/** Files that were joined or printed have their header again further down. */
function withoutRepeats(rows: Row[], header: Row[]): Row[] {
  const isRepeat = (row: Row): boolean =>
    header.some((top) => isSame(top.cells, row.cells) && isWide(top) && !hasAmount(top));
  const others = rows.filter((row) => !isRepeat(row));
  return others.length * 2 >= rows.length ? others : rows;
}

/** The first row that is too wide to be a title. */
function firstOfTable(rows: Row[]): number {
  const wide = rows.filter(isWide);
  const margin = Math.min(...rows.slice(rows.length >> 1).map((row) => marginOf(row.cells)));
  const width = commonest(Array.from(wide, (row) => extentOf(row.cells)));
  if (width === undefined)
    return rows.length > 2 &&
      hasGap(rows[0], rows[1]) &&
      !hasGap(rows[1], rows[2]) &&
      !isFigure(filledCells(rows[1] as Row)[0])
      ? 1
      : 0;
  const isTitle = (row: Row, index: number): boolean => {
    const next = rows[index + 1];
    if (!next) return false;
    if (hasField(row) && !rows.slice(index).every(hasField)) return true;
    const extent = extentOf(row.cells);
    // A header such as ",name" leaves the first column unnamed, yet reaches the last.
    if (extent >= width)
      return (
        !isWide(row) &&
        (hasGap(row, next) ||
          width - margin > 2 ||
          (index < rows.length - 2 && shareOf(filledCells(next), isLabelWord) === 1))
      );
    if (!isWide(row) || hasGap(row, next) || (extent - margin) * 2 <= width - margin) return true;
    // A row that is only a little short is a title if the one below looks more like a header.
    return (
      extentOf(next.cells) >= width &&
      !hasAmount(next) &&
      rows.slice(index + 2).some(hasAmount) &&
      !hasGap(next, rows[index + 2]) &&
      isAboveFigures(next, rows[index + 2])
    );
  };
  const index = rows.findIndex((row, at) => !isTitle(row, at));
  // Taking a row of data for the header would cost its document, so a doubtful title is the header itself.
  return index === rows.length - 1 && !hasAmount(rows[index] as Row) && !hasGap(rows[index - 1], rows[index])
    ? 0
    : index;
}

const isAboveFigures = (row: Row, next: Row | undefined): boolean =>
  !next || !hasAmount(next) || next.cells.some((cell, at) => isFigure(cell) && row.cells[at]);

/** Whether the row at `at` is a header or the first row of data. */
function judge(rows: Row[], at: number): TableHead {
  const row = rows[at] as Row;
  const head = headAt(rows, at);
  const { body } = head;
  const { label, data } = head.end === at + 1 ? head.votes : body.vote(row);
  const headless = (inDoubt: boolean): TableHead => ({ start: at, end: at, votes: { label, data }, inDoubt, body });
  if (body.rows.length === 0) return shareOf(filledCells(row), isFigure) > 0 && hasAmount(row) ? headless(false) : head;
  if (data === 0 && label === 0) return { ...head, inDoubt: head.end === at + 1 && blendsIn(row, body) };
  if (label >= data) return { ...head, inDoubt: data >= 1 && data * 2 > label };
  if (head.end > at + 1) return head.votes.data === 0 && !hasAmount(row) ? head : headless(true);
  // A table of figures by figures has a word, or nothing, in its corner.
  const corner = body.used[0] ?? 0;
  const hasCorner = row.cells[corner]
    ? body.vote({ ...row, cells: row.cells.slice(0, corner + 1) }).label >= (isLabelWord(row.cells[corner]) ? 0.5 : 1)
    : body.isAlwaysFilled(corner) && body.rows.length >= ENOUGH_ROWS;
  if (hasCorner && !hasRecurringWord(row, body)) return { ...head, inDoubt: true };
  if (data < 1)
    return {
      ...(body.rows.length >= ENOUGH_ROWS && data > 0.5 ? headless(true) : head),
      inDoubt: body.rows.length >= ENOUGH_ROWS,
    };
  const isSlim = body.rows.length < ENOUGH_ROWS ? data < 2 : data < 1.5 && !row.cells.some(isFigure);
  return headless(label * 2 > data || label >= 1 || isSlim);
}

const hasRecurringWord = ({ cells }: Row, body: Profile): boolean =>
  cells.some((cell, at) => body.kindAt(at) === "text" && body.valuesAt(at).includes(cell));

/** Whether each cell of a row of words has the pattern of one below it, so that nothing marks it as a header. */
function blendsIn({ cells }: Row, body: Profile): boolean {
  const hasTwin = (cell: string, at: number): boolean =>
    isProse(cell) ||
    shareOf(body.valuesAt(at), (value) => shapeOf(value) === shapeOf(cell)) > (body.used.length === 1 ? 0.5 : 0);
  return (
    body.rows.length >= ENOUGH_ROWS &&
    cells.every((cell, at) => cell === "" || (cell.length > 1 && !isLabelWord(cell) && hasTwin(cell, at)))
  );
}

/**
 * Settings and summaries may be as wide as the table below them. They show by having words where the table has
 * figures, up to the row from which the figures are steady.
 */
function afterPreamble(rows: Row[], head: TableHead): TableHead | undefined {
  const rest = rows.slice(head.end);
  if (rest.length < 2) return undefined;
  const lower = new Profile(rest.slice(Math.max(rest.length >> 1, rest.length - 8)));
  if (lower.figures.length === 0) return undefined;
  const isData = (row: Row | undefined): boolean =>
    !row || (lower.wordsOverFigures(row) === 0 && shareOf(lower.figures, (at) => isFigure(row.cells[at])) >= 0.5);
  const steady = rows.findIndex((row, at) => at >= head.end && isData(row) && isData(rows[at + 1]));
  return steady > head.end ? headAboveSteady(rows, head, lower, steady) : undefined;
}

/** `lower` is what the last rows are like, and from `steady` on the rows fit it. */
function headAboveSteady(rows: Row[], head: TableHead, lower: Profile, steady: number): TableHead | undefined {
  const isClean =
    head.end > head.start &&
    head.votes.data < 1 &&
    shareOf(head.body.used, (at) => rows.slice(head.start, head.end).some(({ cells }) => cells[at])) > 0.5;
  const between = rows.slice(head.end, steady);
  const isForeign = (row: Row): boolean =>
    lower.wordsOverFigures(row) > 0 || filledCells(row).length * 2 <= lower.used.length;
  const isPreamble =
    between.length >= ENOUGH_ROWS &&
    between.every(isForeign) &&
    shareOf(between, (row) => lower.wordsOverFigures(row)) > 0.5;
  const isHeader = (row: Row): boolean =>
    isWide(row) &&
    !hasAmount(row) &&
    !isComment(row) &&
    lower.vote(row).data < 1 &&
    shareOf(lower.figures, (at) => row.cells[at]) > 0.5 &&
    lower.wordsOverFigures(row) > 0;
  let at = rows.slice(0, steady).findLastIndex((row, index) => index >= head.end && isHeader(row));
  if (at > head.end && shareOf(filledCells(rows[at] as Row), isUnit) > 0.5 && isHeader(rows[at - 1] as Row)) at--;
  const found = rows[at];
  const hasKeys =
    lower.figures.includes(lower.used[0] as number) && between.every((row) => !isFigure(filledCells(row)[0]));
  if (!found || rows.slice(at + 1, steady).some((row) => hasAmount(row) && lower.wordsOverFigures(row) > 0)) {
    return isPreamble && hasKeys && (!isClean || lower.used.length === 2)
      ? { ...judge(rows, steady), inDoubt: false }
      : undefined;
  }
  const isNamed = shareOf(filledCells(found), (cell) => isLabelWord(cell) || /[([].+[)\]]$/.test(cell)) >= 0.5;
  const isApart = hasGap(rows[at - 1], found) && lower.wordsOverFigures(found) > 1;
  if (isNamed || isApart || (isPreamble && hasKeys))
    return { ...headAt(rows, at), inDoubt: !isNamed && !isApart && lower.used.length === 2 };
  if (!isClean) return headAt(rows, at);
  return lower.wordsOverFigures(found) > 1 && at === head.end ? { ...head, inDoubt: true } : undefined;
}
