import type { Blob } from "../../blob/blob.js";
import { TextStream } from "../../blob/text/text-stream.js";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { peek } from "../../core/iterables.js";
import { limitExceeded } from "../../core/limits.js";
import type { Row } from "../../kit/table/header.js";
import { rowReadings } from "../../kit/table/row-readings.js";
import type { ReaderOutput } from "../format.js";
import { toRows } from "./cells.js";
import { guessDelimiter } from "./delimiter.js";
import type { CsvOptions } from "./options.js";
import { type Dialect, looksSwallowed, RecordCutter } from "./records.js";

/** How many characters the delimiter is judged by. */
const SAMPLE_LENGTH = 32 * 1024;
/** Excel's way to name the delimiter. It pads the line when it saves the file again. */
const SEPARATOR_LINE = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n|$)/i;
/** A table that was copied from a chat or a Markdown page stands between two of these. */
const FENCE = /^```\w*$/;

export function parseCsv(
  blob: Blob,
  context: Context,
  { csv = {} }: { csv?: CsvOptions },
): AsyncIterable<ReaderOutput> {
  return rowReadings({ source: blob.source, batches: readRows(blob, context, csv) }, csv, context);
}

async function* readRows(blob: Blob, context: Context, options: CsvOptions): AsyncGenerator<Row[]> {
  const { source } = blob;
  const { limits } = context;
  const text = await peek(new TextStream(blob, context), SAMPLE_LENGTH);
  const sample = text.head.join("").slice(0, SAMPLE_LENGTH);
  const [separatorLine, declared] = SEPARATOR_LINE.exec(sample) ?? [];
  const isFenced = FENCE.test(sample.split(/[\r\n]/, 1)[0] ?? "");
  const quote = options.quote ?? true;
  const usual = blob.mimeType === "text/tab-separated-values" ? "\t" : ",";
  const dialect: Dialect = {
    quote,
    delimiter: options.delimiter ?? declared ?? guessDelimiter(sample, { usual, quote, complete: text.complete }),
  };

  const cutter = new RecordCutter(dialect, limits.maxRecordBytes);
  function* take(piece: string | undefined): Generator<Row[]> {
    const records = isFenced ? cutter.cut(piece).filter(({ text }) => !FENCE.test(text)) : cutter.cut(piece);
    if (separatorLine && records[0]?.line === 1) records.shift();
    for (const record of records) {
      if (!looksSwallowed(record, dialect)) continue;
      const detail = `the quoted cell at line ${record.line} holds what look like whole rows. If its quote was left open, close it or set csv.quote to false.`;
      context.warn(warning("SUSPECT_QUOTE", source, detail));
    }
    yield toRows(records, dialect);
    const { fault } = cutter;
    if (!fault) return;
    if (fault.kind === "too long") {
      const hint = fault.inQuotes ? ", whose quote may never close," : "";
      throw limitExceeded(source, `the row at line ${fault.line}${hint}`, "maxRecordBytes", limits);
    }
    const detail = `the quote that opens at line ${fault.line} is never closed. Close it, or set csv.quote to false if quotes are only text here.`;
    throw new DocsluiceError("MALFORMED", detail, { source });
  }
  for await (const piece of text.all) yield* take(piece);
  yield* take(undefined);
}
