import type { CellRange } from "./merges.js";

/** A range that the workbook calls a table, or has put a filter on. */
export interface DeclaredTable extends CellRange {
  /** Whether its first row is its header. */
  hasHeader: boolean;
  /** A filter's range says where a header is, but rows and columns are often added beyond it. */
  isFilter?: boolean;
}

/** What a workbook says about a sheet beside its cells. */
export interface SheetLayout {
  tables: DeclaredTable[];
  /** How many rows stay in view at the top. */
  frozenRows: number;
  /** Stretches of columns, from 0. Both ends belong to a stretch. */
  hiddenColumns: [first: number, last: number][];
}

export const emptyLayout = (): SheetLayout => ({ tables: [], frozenRows: 0, hiddenColumns: [] });
