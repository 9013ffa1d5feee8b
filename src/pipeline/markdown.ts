import type { JsonValue, Metadata } from "../core/metadata.js";
import type { BlockInit, OutputFormat } from "../model/blocks.js";
import type { Document } from "../model/document.js";
import { writeDocument } from "../writers/write.js";

const MAIL_FIELDS = { from: "From", to: "To", cc: "Cc", bcc: "Bcc", date: "Date", subject: "Subject" };
/** Keys that say where a document came from, and are no part of what it says. */
const SOURCE_KEYS = new Set(["source", "mime_type", "file_name", "file_path", "item_index", "encoding"]);
/** Documents that have one of these keys stand apart, with a rule between them. */
const SEPARATE_KEYS = ["slide_number", "message_index", "note_index", "citation_key"];

/** Joins the documents of one file into one text, and puts back what a reader would miss of their metadata. */
export class DocumentJoiner {
  #isEmpty = true;
  #lastSource: JsonValue | undefined;

  /** With `source`, which is the outer file's, each member of it comes under a heading with its name. */
  constructor(
    private readonly format: OutputFormat = "markdown",
    private readonly source?: string,
  ) {}

  /** What the document adds to the text. */
  add({ pageContent, metadata }: Document): string {
    const isCode = typeof metadata.language === "string" && metadata.start_line !== undefined;
    const body = isCode
      ? this.#write([{ type: "code", text: pageContent.trimEnd(), language: String(metadata.language) }])
      : pageContent.trimEnd();
    const parts = [this.#write([...this.#boundary(metadata), ...headingOf(metadata, pageContent)]), body];
    const text = `${this.#isEmpty ? "" : "\n"}${parts.filter(Boolean).join("\n\n")}\n`;
    this.#isEmpty = false;
    this.#lastSource = metadata.source;
    return text;
  }

  #boundary(metadata: Metadata): BlockInit[] {
    const source = String(metadata.source);
    const isMember = this.source !== undefined && source.startsWith(`${this.source}!/`);
    if (isMember && source !== this.#lastSource) {
      return [{ type: "heading", level: 1, text: source.slice(`${this.source}!/`.length) }];
    }
    return !this.#isEmpty && SEPARATE_KEYS.some((key) => key in metadata) ? [{ type: "rule" }] : [];
  }

  #write(blocks: BlockInit[]): string {
    return blocks.length === 0 ? "" : writeDocument({ blocks, metadata: {} }, { format: this.format }).pageContent;
  }
}

/** A message's headers, a note's title and a reference's fields are in metadata only. */
function headingOf(metadata: Metadata, text: string): BlockInit[] {
  const field = (label: string, value: JsonValue | undefined): BlockInit[] =>
    value === undefined ? [] : [{ type: "item", depth: 0, text: `${label}: ${[value].flat().join(", ")}` }];
  if ("citation_key" in metadata) {
    return Object.entries(metadata).flatMap(([key, value]) => (SOURCE_KEYS.has(key) ? [] : field(key, value)));
  }
  if ("note_index" in metadata && typeof metadata.title === "string" && metadata.title !== text) {
    return [{ type: "heading", level: 1, text: metadata.title }];
  }
  if (!/^message\/|mbox|outlook/.test(String(metadata.mime_type))) return [];
  return Object.entries(MAIL_FIELDS).flatMap(([key, label]) => field(label, metadata[key]));
}
