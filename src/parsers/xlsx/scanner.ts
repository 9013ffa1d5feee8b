import { limitExceeded } from "../../core/limits.js";
import type { Package } from "../../kit/office/package.js";
import type { XmlPass } from "../../kit/xml/pass.js";
import type { XmlElement } from "../../kit/xml/tree.js";

/** Reads the records of one kind, such as rows, in two ways that must agree. */
export interface RecordReader {
  name: string;
  /** Reads the one record from `start` to `end`, if it is in the plain form that it knows. If not, it does nothing. */
  scan(xml: string, start: number, end: number): boolean;
  /** Reads any record. */
  read(record: XmlElement): void;
}

/** Text without the end of a record is handed to the general pass once there is this much of it. */
const MAX_WAITING = 256 * 1024;

/**
 * Reads a part that is a long list of records, piece by piece. Nearly all of a sheet is in one plain form, which a scan
 * reads several times faster than the XML pass. The pass reads all the rest.
 */
export class RecordScanner {
  readonly #pass: XmlPass;
  readonly #endTag: string;
  /** Whether the last thing read was a record's end, so that what follows is not inside a comment, say. */
  #isBetweenRecords = false;
  /** How much the pass has had of the record that it is in. */
  #held = 0;
  #waiting = "";

  constructor(
    private readonly file: Package,
    private readonly reader: RecordReader,
  ) {
    this.#endTag = `</${reader.name}>`;
    const take = (record: XmlElement): void => {
      this.#isBetweenRecords = true;
      this.#held = 0;
      reader.read(record);
    };
    this.#pass = file.pass((name) => name === reader.name, take);
  }

  write(piece: string): void {
    const { maxRecordBytes } = this.file.context.limits;
    const endTag = this.#endTag;
    const xml = this.#waiting + piece;
    let start = 0;
    for (let end = xml.indexOf(endTag); end !== -1; end = xml.indexOf(endTag, start)) {
      if (!this.#isBetweenRecords || end - start > maxRecordBytes || !this.reader.scan(xml, start, end)) {
        this.#giveToPass(xml.slice(start, end));
        this.#pass.write(endTag);
      }
      start = end + endTag.length;
    }
    this.#waiting = xml.slice(start);
    if (this.#waiting.length <= MAX_WAITING) return;
    this.#giveToPass(this.#waiting);
    this.#waiting = "";
  }

  end(): void {
    this.#pass.end(this.#waiting);
  }

  #giveToPass(text: string): void {
    const { source, context } = this.file;
    this.#held += text.length;
    if (this.#held > context.limits.maxRecordBytes)
      throw limitExceeded(source, "a row or a text in a sheet", "maxRecordBytes", context.limits);
    this.#pass.write(text);
    this.#isBetweenRecords = false;
  }
}

const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" };

/** Text that `decodeEntities` can read: it has no markup, and no references by number. */
export const PLAIN_TEXT = "[^<&]*(?:&(?:amp|lt|gt|quot|apos);[^<&]*){0,1000}";

export function decodeEntities(text: string): string {
  return text.includes("&") ? text.replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity) : text;
}
