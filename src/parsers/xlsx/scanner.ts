import { limitExceeded } from "../../core/limits.js";
import type { Package } from "../../kit/office/package.js";
import type { XmlElement } from "../../kit/xml/tree.js";

/** Reads the records of one kind, such as rows, in two ways that must agree. */
export interface RecordReader {
  name: string;
  /** Reads the one record from `start` to `end`, if it is in the plain form that it knows. If not, it does nothing. */
  scan?(xml: string, start: number, end: number): boolean;
  /** Reads any record. */
  read(record: XmlElement): void;
}

/** Text without the end of a record is handed to the general pass once there is this much of it. */
const MAX_WAITING = 256 * 1024;

/**
 * Reads a part that is a long list of records, pausing after each piece. Nearly all of a sheet is in one plain form,
 * which a scan reads several times faster than the general XML pass. The pass reads all the rest.
 */
export async function* readRecords(
  file: Package,
  pieces: AsyncIterable<string>,
  reader: RecordReader,
): AsyncGenerator<void> {
  const { limits } = file.context;
  const endTag = `</${reader.name}>`;
  /** Whether the last thing read was a record's end, so that what follows is not inside a comment, say. */
  let isBetweenRecords = false;
  let held = 0;
  const take = (record: XmlElement): void => {
    isBetweenRecords = true;
    held = 0;
    reader.read(record);
  };
  const pass = file.pass((name) => name === reader.name, take);
  const write = (text: string): void => {
    held += text.length;
    if (held > limits.maxRecordBytes)
      throw limitExceeded(file.source, "a row or a text in a sheet", "maxRecordBytes", limits);
    pass.write(text);
    isBetweenRecords = false;
  };

  let waiting = "";
  for await (const piece of pieces) {
    const xml = waiting + piece;
    let start = 0;
    for (let end = xml.indexOf(endTag); end !== -1; end = xml.indexOf(endTag, start)) {
      if (!isBetweenRecords || end - start > limits.maxRecordBytes || !reader.scan?.(xml, start, end)) {
        write(xml.slice(start, end));
        pass.write(endTag);
      }
      start = end + endTag.length;
    }
    waiting = xml.slice(start);
    if (waiting.length > MAX_WAITING) {
      write(waiting);
      waiting = "";
    }
    yield;
  }
  pass.end(waiting);
}

const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" };

/** Text that `decodeEntities` can read: it has no markup, and no references by number. */
export const PLAIN_TEXT = "[^<&]*(?:&(?:amp|lt|gt|quot|apos);[^<&]*){0,1000}";

export function decodeEntities(text: string): string {
  return text.includes("&") ? text.replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity) : text;
}
