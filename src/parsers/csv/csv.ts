import type { Blob } from "../../blob/blob.js";
import { TextStream } from "../../blob/text/text-stream.js";
import { type Context, warning } from "../../core/context.js";
import { peek } from "../../core/iterables.js";
import { limitExceeded } from "../../core/limits.js";
import { findParts, TableFinder, type TablePart } from "../../kit/table/finder.js";
import type { Row } from "../../kit/table/row.js";
import type { RowSource } from "../../kit/table/row-labeller.js";
import { rowReadings } from "../../kit/table/row-readings.js";
import { tableBlocks } from "../../kit/table/table-blocks.js";
import type { ReaderOutput } from "../format.js";
import { type CsvRecord, toRows } from "./cells.js";
import { COMMENT_LINES, guessDialect } from "./guess-dialect.js";
import type { CsvOptions } from "./options.js";
import { RecordCutter } from "./records.js";

/** How many characters the dialect is judged by. Each further size is for comments that fill half of the one before. */
const SAMPLE_LENGTHS = [32 * 1024, 512 * 1024, 8 * 1024 * 1024];
/** Excel's way to name the delimiter. It pads the line when it saves the file again. */
const SEPARATOR_LINE = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n|$)/i;
/** A table that was copied from a chat or a Markdown page stands between two of these. */
const FENCE = /^```\w*$/;

export function parseCsv(
  blob: Blob,
  context: Context,
  { csv = {} }: { csv?: CsvOptions },
): AsyncIterable<ReaderOutput> {
  const stream = new TextStream(blob, context);
  const learned = { isOneColumn: false };
  const parts = findParts(
    readRows(stream, blob, context, csv, learned),
    () => new TableFinder(csv, undefined, learned.isOneColumn),
  );
  const origin = { source: blob.source, metadata: () => stream.metadata };
  return csv.split === "file" ? wholeReading(parts, origin, context) : rowReadings(parts, origin, csv, context);
}

async function* wholeReading(
  parts: AsyncIterable<TablePart[]>,
  origin: RowSource,
  context: Context,
): AsyncGenerator<ReaderOutput> {
  const blocks = await tableBlocks(parts, origin, context);
  if (blocks.length > 0) yield { blocks, metadata: { ...origin.metadata?.() } };
}

async function takeSample(stream: AsyncIterable<string>) {
  let [all, sample, complete] = [stream, "", false];
  for (const length of SAMPLE_LENGTHS) {
    const text = await peek(all, length);
    [all, sample, complete] = [text.all, text.head.join("").slice(0, length), text.complete];
    if (complete || (COMMENT_LINES.exec(sample)?.[0].length ?? 0) < length / 2) break;
  }
  return { all, sample, complete };
}

async function* readRows(
  stream: TextStream,
  blob: Blob,
  context: Context,
  options: CsvOptions,
  learned: { isOneColumn: boolean },
): AsyncGenerator<Row[]> {
  const { source } = blob;
  const { limits } = context;
  const engine = options.engine === "csv-parse" ? await (await import("./csv-parse.js")).loadCsvParse() : undefined;
  const { all, sample, complete } = await takeSample(stream);
  const [separatorLine, declared] = SEPARATOR_LINE.exec(sample) ?? [];
  const isFenced = FENCE.test(sample.split(/[\r\n]/, 1)[0] ?? "");
  const usual = blob.mimeType === "text/tab-separated-values" ? "\t" : ",";
  const dialect = guessDialect(sample, {
    usual,
    delimiter: options.delimiter ?? declared,
    quote: options.quote,
    complete,
    findsHeader: options.header === undefined,
  });
  learned.isOneColumn = dialect.delimiter === undefined;
  if (engine) return yield* engine(all, { delimiter: dialect.delimiter ?? usual, ...options.dialect }, source, limits);

  const cutter = new RecordCutter(dialect, limits.maxRecordBytes);
  const rowsUpTo = (piece: string | undefined): Row[] => {
    const records = isFenced ? cutter.cut(piece).filter(({ text }) => !FENCE.test(text)) : cutter.cut(piece);
    if (separatorLine && records[0]?.line === 1) records.shift();
    warnOfMended(records, source, context);
    return toRows(records, dialect);
  };
  for await (const piece of all) {
    yield rowsUpTo(piece);
    if (cutter.tooLong) break;
  }
  if (!cutter.tooLong) yield rowsUpTo(undefined);
  const { tooLong } = cutter;
  if (!tooLong) return;
  const hint = tooLong.inQuotes ? ", whose quote may never close," : "";
  throw limitExceeded(source, `the row at line ${tooLong.line}${hint}`, "maxRecordBytes", limits);
}

function warnOfMended(records: CsvRecord[], source: string, context: Context): void {
  for (const { mendedAt } of records) {
    if (mendedAt === undefined) continue;
    const detail = `the quote that opens at line ${mendedAt} seems to be left open, and was read as text. Close it, or set csv.quote to false if quotes are only text here.`;
    context.warn(warning("SUSPECT_QUOTE", source, detail));
  }
}
