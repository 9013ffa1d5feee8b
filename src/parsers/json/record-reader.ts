import type { TextStream } from "../../blob/text/text-stream.js";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import { addFields, type Metadata } from "../../core/metadata.js";
import { isRecord } from "../../core/options.js";
import { countLineEnds } from "../../core/text.js";
import { isDeeperThan } from "../../kit/nesting.js";
import type { Reading } from "../../model/document.js";
import type { Place } from "../../model/locations.js";
import { verbatim } from "../../model/verbatim.js";
import { ADVICE, type JsonCursor } from "./cursor.js";
import { withoutLastCommas } from "./leniency.js";
import type { JsonBatch } from "./records.js";
import { parseAsWritten, parseExactly, takeField, valueAsText } from "./values.js";

interface JsonFile {
  stream: TextStream;
  cursor: JsonCursor;
  byLine: boolean;
  onLastComma(line: number): void;
}

/** Turns the texts of a file's records into readings. */
export class JsonRecordReader {
  /** Whether any record has given a reading. */
  hasText = false;
  #itemIndex = -1;

  constructor(
    private readonly file: JsonFile,
    private readonly textField: string | undefined,
    private readonly context: Context,
  ) {}

  *read({ texts, key }: JsonBatch): Generator<Reading> {
    const { textField, context } = this;
    const { cursor, stream } = this.file;
    for (const record of texts) {
      this.#itemIndex++;
      const value = record === "" ? undefined : this.#parse(record, textField ? parseExactly : parseAsWritten);
      if (value === undefined) continue;
      const metadata: Metadata = { item_index: this.#itemIndex };
      if (key !== undefined) metadata.item_key = key;
      if (stream.metadata) metadata.encoding = stream.encoding;
      const text = textField ? this.#takeText(record, value, textField, metadata) : withKey(key, value);
      if (text !== "") {
        this.hasText = true;
        yield {
          blocks: [verbatim(text, context.structure ? placeOfRecord(record, cursor) : undefined)],
          metadata,
          format: "text",
        };
      } else if (textField) {
        const detail = `item ${this.#itemIndex} has no text in "${textField}" and was skipped.`;
        context.warn(warning("MISSING_FIELD", cursor.source, detail));
      }
    }
  }

  /** The other fields go to the metadata, where numbers stay numbers. */
  #takeText(record: string, value: unknown, textField: string, metadata: Metadata): string {
    if (!isRecord(value)) return typeof value === "string" ? value : "";
    const field = takeField(value, textField);
    addFields(metadata, value);
    if (typeof field === "string" || field === undefined) return field ?? "";
    return valueAsText(takeField(this.#parse(record, parseAsWritten) as Record<string, unknown>, textField));
  }

  /** Nothing, for a bad line: the next one is a new start, while the rest of an array is in doubt. */
  #parse(record: string, parse: (text: string) => unknown): unknown {
    const { cursor, byLine, onLastComma } = this.file;
    const { limits } = this.context;
    let value: unknown;
    try {
      value = parse(record);
    } catch (cause) {
      const mended = withoutLastCommas(record);
      if (mended === record) {
        const error = syntaxError(cause, record, cursor.lineOfLastRead(), cursor.source);
        if (!byLine) throw error;
        return this.context.fail(error);
      }
      let comma = 0;
      while (mended[comma] === record[comma]) comma++;
      value = this.#parse(mended, parse);
      if (value !== undefined) onLastComma(cursor.lineOfLastRead() + countLineEnds(record.slice(0, comma)));
      return value;
    }
    // The cursor has counted the levels, unless it went by line.
    if (!byLine || record.length <= limits.maxDepth * 2 || !isDeeperThan(value, limits.maxDepth)) return value;
    return this.context.fail(
      limitExceeded(cursor.source, `the nesting at line ${cursor.lineOfLastRead()}`, "maxDepth", limits),
    );
  }
}

/** A record's key is often its only name, so the text starts with it unless a field repeats it. */
function withKey(key: string | undefined, value: unknown): string {
  if (key === undefined) return valueAsText(value);
  if (!isRecord(value)) return valueAsText({ [key]: value });
  const isRepeated = Object.values(value).some((field) => typeof field !== "object" && `${field}` === key);
  return [isRepeated ? "" : valueAsText({ key }), valueAsText(value)].filter(Boolean).join(", ");
}

function placeOfRecord(record: string, cursor: JsonCursor): Place[] {
  const start = cursor.lineOfLastRead();
  return [{ type: "lines", start, end: start + countLineEnds(record) }];
}

function syntaxError(cause: unknown, record: string, firstLine: number, source: string): DocsluiceError {
  const [, reason, position] = /^(.*?)(?: in JSON)?(?: at position (\d+).*)?$/s.exec(messageOf(cause)) ?? [];
  const place = position
    ? `at line ${firstLine + countLineEnds(record.slice(0, Number(position)))}`
    : `in the value that starts at line ${firstLine}`;
  const detail = `invalid JSON ${place}: ${reason?.replace(/\s+/g, " ")}. ${ADVICE}`;
  return new DocsluiceError("MALFORMED", detail, { source, cause });
}
