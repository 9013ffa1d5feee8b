import type { Parser as CsvParser } from "csv-parse";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { type Limits, limitExceeded } from "../../core/limits.js";
import { needs } from "../../core/optional.js";
import { countLineEnds } from "../../core/text.js";
import type { Row } from "../../kit/table/row.js";

export async function loadCsvParse() {
  const { Parser } = await import("csv-parse").catch(needs("csv-parse", "The csv-parse engine"));
  return readRows.bind(undefined, Parser);
}

/** The rows as csv-parse cuts them, under its own options. */
async function* readRows(
  Parser: typeof CsvParser,
  text: AsyncIterable<string>,
  dialect: Record<string, unknown>,
  source: string,
  limits: Limits,
): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  const keep = (record: string[], { lines }: { lines: number }): undefined => {
    const cells = record.map((cell) => cell.trim());
    if (cells.some(Boolean)) rows.push({ cells, line: lines - countLineEnds(record.join()), lastLine: lines });
  };
  const maxSize = Math.min(limits.maxRecordBytes, Number.MAX_SAFE_INTEGER);
  let parser: CsvParser | undefined;
  const start = (): CsvParser => {
    try {
      // Each step hears of an error through its callback.
      return new Parser({ ...dialect, max_record_size: maxSize, on_record: keep }).on("error", () => {}).resume();
    } catch (cause) {
      throw new DocsluiceError("INVALID_OPTION", `csv-parse refuses "csv.dialect": ${messageOf(cause)}`, { cause });
    }
  };
  async function* step(piece: string | undefined): AsyncGenerator<Row[]> {
    parser ??= start();
    const stream = parser;
    const cause = await new Promise<unknown>((done) =>
      piece === undefined ? stream.end(done as () => void) : stream.write(piece, done),
    );
    yield rows.splice(0);
    if (!cause) return;
    if ((cause as { code?: string }).code === "CSV_MAX_RECORD_SIZE") {
      throw limitExceeded(source, `the row at line ${parser.info.lines}`, "maxRecordBytes", limits);
    }
    throw new DocsluiceError("MALFORMED", `csv-parse stopped: ${messageOf(cause)}`, { source, cause });
  }
  try {
    for await (const piece of text) yield* step(piece);
    yield* step(undefined);
  } finally {
    parser?.destroy();
  }
}
