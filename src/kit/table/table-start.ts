import { hasAmount, isComment, isFigure, isProse } from "./cell-kinds.js";
import { isForm, isNotes } from "./forms.js";
import { findHead, headAt, isTitledHeader, type TableHead } from "./header.js";
import { isLabelWord } from "./label-words.js";
import { Profile } from "./profile.js";
import { extentOf, filledCells, hasGap, isDoubleSpaced, isWide, marginOf, type Row, shareOf } from "./row.js";
import { roughEnd } from "./table-end.js";

/** What a workbook or the caller says about the rows at hand. */
export interface StartHints {
  isSheet: boolean;
  /** Whether it is a file without a delimiter. */
  isOneColumn?: boolean;
  /** Whether the rows are all that there are. */
  isWhole: boolean;
  /** The row that a declared table or a filter starts at. */
  declared?: { at: number; hasHeader: boolean };
  /** The last of the rows that stay in view. */
  frozen?: number;
}

/** Without a header, up to this many rows above another table are its summary. */
const MAX_SUMMARY_ROWS = 8;

/** The head of the table that starts among these rows, or else how many of the first are text. */
export function findStart(rows: Row[], hints: StartHints): TableHead | number {
  const { declared, frozen, isSheet, isWhole } = hints;
  if (declared?.at === 0) return declaredHead(rows, declared);
  const comments = declared ? 0 : countComments(rows, isWhole);
  if (typeof comments !== "number" || comments > 0) return comments;
  if (isWhole && !declared && isTitledHeader(rows.map(({ cells }) => cells))) return headAt(rows, rows.length - 1);
  if (frozen !== undefined && !declared) {
    const head = headAt(rows.slice(0, roughEnd(rows, frozen)), frozen);
    // People freeze a row of totals too, or whatever was selected.
    const covers =
      shareOf(head.body.used, (at) => rows.slice(head.start, head.end).some(({ cells }) => cells[at])) > 0.5;
    const found = findHead(rows);
    const isBelowHeader = found.end <= frozen && found.votes.label > head.votes.label;
    if (
      covers &&
      !isBelowHeader &&
      (frozen === 0 || head.votes.label >= head.votes.data) &&
      !isForm(rows.slice(frozen))
    )
      return head;
  }

  const rough = roughEnd(rows.slice(0, declared?.at));
  const next = rough ?? declared?.at;
  if (next !== undefined) {
    const upper = rows.slice(0, next);
    const first = findHead(upper);
    if (isTable(upper, first)) return first;
    const second =
      rough === undefined && declared
        ? declaredHead(rows, declared)
        : headAt(rows.slice(0, roughEnd(rows, next) ?? declared?.at), next);
    const isSure =
      rough === undefined || (second.votes.data < 1 && second.votes.label >= 1 && !continues(first, second));
    if (isSure && second.start === 0) return second;
    // A pair of words right below other pairs may be one more of them.
    const header = rows[next] as Row;
    const isPair =
      rough !== undefined &&
      extentOf(header.cells) === 2 &&
      extentOf(rows[next - 1]?.cells ?? []) === 2 &&
      !hasGap(rows[next - 1], header);
    if (isSure && isPair && !header.cells.every(isLabelWord)) return { ...second, inDoubt: true };
    if (isSure) return second.start;
  }

  const firstWide = rows.findIndex(isWide);
  if (firstWide === -1) {
    const isText = isSheet ? isNotes(rows, isWhole) : !isWhole && !hints.isOneColumn && isNotes(rows, isWhole);
    return isText ? rows.length : findHead(rows);
  }
  // The rows that are left would be too few to judge by.
  if (!isWhole && firstWide > rows.length / 2) return firstWide - 1;
  if ((isSheet || isWhole) && isForm(rows)) return rows.length;
  const head = findHead(rows);
  if (!isWhole && head.start > rows.length / 2) return head.start;
  if (!isSheet) return head;
  // A form may have its values below their labels.
  const isFormRow =
    head.end > head.start && shareOf(filledCells(rows[head.end - 1] as Row), (cell) => cell.endsWith(":")) > 0.5;
  if (isFormRow && hasGap(rows[head.end], rows[head.end + 1]) && !isDoubleSpaced(rows)) return head.end + 1;
  return isScattered(rows, head) ? rows.length : head;
}

function declaredHead(rows: Row[], { at, hasHeader }: { at: number; hasHeader: boolean }): TableHead {
  if (hasHeader) return headAt(rows.slice(0, roughEnd(rows, at)), at);
  return { start: at, end: at, votes: { label: 0, data: 0 }, inDoubt: false, body: new Profile(rows.slice(at)) };
}

/** How many of the first rows are comments. The last of them may be the header, and then it gives that head. */
function countComments(rows: Row[], isWhole: boolean): TableHead | number {
  const count = rows.findIndex((row) => !isComment(row));
  // Colours, tickets and tags start with a "#" too, but they have no space after it and fill their columns.
  const isData = (row: Row): boolean =>
    isComment(row) && !/^\S{1,2}\s|^##/.test(row.cells[0] as string) && row.cells.length === rows.at(-1)?.cells.length;
  if (count === -1) return isWhole || rows.every(isData) ? 0 : rows.length - 1;
  if (count !== 1) return Math.max(0, count - 1);
  const [comment, ...rest] = rows as [Row, ...Row[]];
  const head = findHead(rest.slice(0, roughEnd(rest)));
  const fits = extentOf(comment.cells) === (head.body.used.at(-1) ?? extentOf(rest[0]?.cells ?? []) - 1) + 1;
  const hasOwnHeader = head.start > 0 || (head.end > 0 && head.votes.label >= 1);
  if (!fits || hasOwnHeader || comment.cells.some(isProse)) return 1;
  return isData(comment) ? 0 : isWide(comment) ? headAt(rows, 0) : 1;
}

/** Whether rows above another header are a table of their own, and not its title or summary. */
function isTable(rows: Row[], { start, end, votes, inDoubt, body }: TableHead): boolean {
  const data = rows.slice(end).filter(isWide);
  if (data.length === 0 || isForm(rows, true)) return false;
  const width = extentOf((rows[start] as Row).cells);
  if (end === start)
    return data.length > MAX_SUMMARY_ROWS && shareOf(data, ({ cells }) => extentOf(cells) === width) > 0.8;
  const isNamed = shareOf(body.used.slice(1), (at) => rows.slice(start, end).some(({ cells }) => cells[at])) >= 0.75;
  if (rows.slice(start, end).some(hasAmount) && data.length < 2) return false;
  return isNamed && !inDoubt && votes.data < 1 && (votes.label >= 1 || data.length > 2);
}

/** Whether the rows below a supposed header have the values of those above it. */
function continues(upper: TableHead, lower: TableHead): boolean {
  const isShared = (at: number): boolean =>
    lower.body.kindAt(at) === "text" &&
    shareOf(lower.body.valuesAt(at), (value) => upper.body.valuesAt(at).includes(value)) > 0.5;
  const isAlike = lower.body.used.every((at) => lower.body.kindAt(at) === upper.body.kindAt(at));
  return isAlike && lower.body.used.some(isShared) && upper.body.rows.length > 1 && lower.votes.label < 2;
}

/** Whether a sheet's cells are strewn about, as in a letter or a calculation, so that no row names the others. */
function isScattered(rows: Row[], { start, end, votes }: TableHead): boolean {
  const data = rows.slice(end);
  if (data.length === 0 || (rows.length === 1 && end === start)) return true;
  const header = rows.slice(start, end);
  const isNamed = (at: number): boolean => header.some(({ cells }) => cells[at]);
  if (end > start) {
    const unnamed = shareOf(
      data,
      ({ cells }) =>
        cells.some((cell, at) => cell && at > marginOf(cells) && !isNamed(at)) &&
        !cells.some((cell, at) => isFigure(cell) && isNamed(at)),
    );
    if (votes.label >= 1 && unnamed < 0.5) return false;
    if (!header.some(isWide) || (unnamed === 0 && !hasGap(header.at(-1), data[0])))
      return shareOf(data, (row) => !isWide(row) && isProse(filledCells(row)[0] as string)) > 0.5;
  }
  const layouts = data.map(({ cells }) => `${marginOf(cells)} ${extentOf(cells)}`);
  const usual = Math.max(...layouts.map((layout) => shareOf(layouts, (other) => other === layout)));
  return usual < 0.5 || shareOf(data, isWide) < 0.5;
}
