import { HEADER_SAMPLE_ROWS, type Row, titleOf } from "../table/header.js";
import type { TableOptions } from "../table/options.js";
import { headerIndex, joinStackedHeader, LOOKAHEAD_ROWS, startsTable } from "./headers.js";

export interface SheetTable {
  title: string;
  titleRows: Row[];
  /** `true` if the first row is the header. */
  header: boolean | string[];
  /** Read them to the end before asking for the next table. */
  batches: AsyncIterable<Row[]>;
}

const SAMPLE = HEADER_SAMPLE_ROWS + LOOKAHEAD_ROWS;

/** The tables of a sheet, from the top down, each with its own title and header. */
export async function* tablesOf(batches: AsyncIterable<Row[]>, options: TableOptions): AsyncGenerator<SheetTable> {
  const source = batches[Symbol.asyncIterator]();
  // Columns that are asked for by name are those of one table.
  const maySplit = options.header === undefined && !options.contentColumns && !options.metadataColumns;
  let rows: Row[] = [];
  let isDone = false;
  const fill = async (count: number): Promise<void> => {
    while (!isDone && rows.length < count) {
      const next = await source.next();
      if (next.done) isDone = true;
      else rows = rows.concat(next.value);
    }
  };
  /** Where the next table starts among the first `count` rows. */
  const findEnd = (count: number, from: number, before?: Row): number | undefined => {
    for (let at = from; maySplit && at < count; at++) if (startsTable(rows, at, rows[at - 1] ?? before)) return at;
    return undefined;
  };
  async function* body(): AsyncGenerator<Row[]> {
    for (let last: Row | undefined; rows.length > 0; await fill(HEADER_SAMPLE_ROWS)) {
      const judged = isDone ? rows.length : rows.length - LOOKAHEAD_ROWS;
      // A table has a header and a row before another can start.
      const end = findEnd(judged, last ? 0 : 2, last);
      const batch = rows.splice(0, end ?? judged);
      last = batch.at(-1);
      if (last) yield batch;
      if (end !== undefined) return;
    }
  }

  try {
    for (await fill(SAMPLE); rows.length > 0; await fill(SAMPLE)) {
      let titleRows: Row[] = [];
      if (options.header === undefined) {
        const count = Math.min(rows.length, HEADER_SAMPLE_ROWS);
        titleRows = rows.splice(0, headerIndex(rows.slice(0, findEnd(count, 2) ?? count)));
        joinStackedHeader(rows);
      }
      yield { title: titleOf(titleRows), titleRows, header: options.header ?? true, batches: body() };
    }
  } finally {
    await source.return?.();
  }
}
