import type { Blob } from "../../blob/blob.js";
import { TextStream } from "../../blob/text/text-stream.js";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { peek } from "../../core/iterables.js";
import { limitExceeded } from "../../core/limits.js";
import type { Metadata } from "../../core/metadata.js";
import { addFields } from "../../core/metadata.js";
import { isRecord } from "../../core/options.js";
import { countLineEnds } from "../../core/text.js";
import { isDeeperThan } from "../../kit/nesting.js";
import type { Reading } from "../../model/document.js";
import type { Place } from "../../model/locations.js";
import { verbatim } from "../../model/verbatim.js";
import type { ReaderOutput } from "../format.js";
import { withoutComments } from "./comments.js";
import { ADVICE, JsonCursor } from "./cursor.js";
import type { JsonOptions } from "./options.js";
import { isJsonLines, readLines, readValues } from "./records.js";
import { flatten, parseExactly, takeField } from "./values.js";

/** How many characters tell JSON Lines from JSON. A file no longer than this may have comments. */
const SAMPLE_LENGTH = 64 * 1024;

export async function* parseJson(
  blob: Blob,
  context: Context,
  { json: { textField, pointer } = {} }: { json?: JsonOptions },
): AsyncGenerator<ReaderOutput> {
  const { source } = blob;
  const { limits } = context;
  const text = await peek(new TextStream(blob, context), SAMPLE_LENGTH);
  try {
    const head = text.head.join("");
    const bare = text.complete ? withoutComments(head) : undefined;
    if (bare !== undefined) {
      context.warn(
        warning("COMMENTS_LEFT_OUT", source, 'its comments are left out. To keep them, set parser: "text".'),
      );
    }
    const cursor = new JsonCursor(bare === undefined ? text.all : asStream(bare), source, limits);
    const byLine = !pointer && isJsonLines(bare ?? head.slice(0, SAMPLE_LENGTH), blob.mimeType);
    let itemIndex = -1;
    function* read(records: Iterable<string>): Generator<Reading> {
      for (const record of records) {
        itemIndex++;
        let value: unknown;
        try {
          value = parseExactly(record);
        } catch (cause) {
          // The next line is a new start; the rest of an array is in doubt.
          const error = syntaxError(cause, record, cursor.lineOfLastRead(), source);
          if (!byLine) throw error;
          context.fail(error);
          continue;
        }
        // The cursor has counted the levels, unless it went by line.
        if (byLine && record.length > limits.maxDepth * 2 && isDeeperThan(value, limits.maxDepth)) {
          throw limitExceeded(source, `the nesting at line ${cursor.lineOfLastRead()}`, "maxDepth", limits);
        }
        const reading = toReading(value, itemIndex, textField, context.structure ? linesOf(record, cursor) : undefined);
        if (reading) yield reading;
        else if (textField !== undefined) {
          const detail = `item ${itemIndex} has no text in "${textField}" and was skipped.`;
          context.warn(warning("MISSING_FIELD", source, detail));
        }
      }
    }
    for await (const records of byLine ? readLines(cursor) : readValues(cursor, pointer)) yield read(records);
  } finally {
    await text.close();
  }
}

function linesOf(record: string, cursor: JsonCursor): Place[] {
  const start = cursor.lineOfLastRead();
  return [{ type: "lines", start, end: start + countLineEnds(record) }];
}

async function* asStream(text: string): AsyncGenerator<string> {
  yield text;
}

/** Nothing, if the value has no text. */
function toReading(
  value: unknown,
  itemIndex: number,
  textField: string | undefined,
  lines?: Place[],
): Reading | undefined {
  const metadata: Metadata = { item_index: itemIndex };
  let text = "";
  if (textField === undefined || typeof value === "string") text = flatten(value);
  else if (isRecord(value)) {
    text = flatten(takeField(value, textField));
    addFields(metadata, value);
  }
  return text === "" ? undefined : { blocks: [verbatim(text, lines)], metadata, format: "text" };
}

function syntaxError(cause: unknown, record: string, firstLine: number, source: string): DocsluiceError {
  const [, reason, position] = /^(.*?)(?: in JSON)?(?: at position (\d+).*)?$/s.exec(messageOf(cause)) ?? [];
  const place = position
    ? `at line ${firstLine + countLineEnds(record.slice(0, Number(position)))}`
    : `in the value that starts at line ${firstLine}`;
  const detail = `invalid JSON ${place}: ${reason?.replace(/\s+/g, " ")}. ${ADVICE}`;
  return new DocsluiceError("MALFORMED", detail, { source, cause });
}
