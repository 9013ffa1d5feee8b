import { idSequence } from "../core/ids.js";
import type { Metadata } from "../core/metadata.js";
import { invalidOption } from "../core/options.js";
import type { Document } from "../model/document.js";

/** Types whose text comes out as it is or as records. Every other type is written as Markdown. */
const PLAIN_TYPE = /^text\/(?!html$|rtf$|markdown$)|^application\/(?:jsonl?|(?!x-ipynb).*\+json|octet-stream)$/;
/** A longer text is hashed as it lies in memory, which saves encoding it. Ids depend on this number. */
const SHORT_TEXT = 1024;

export function checkParent(parent: Document): Document {
  if (typeof parent?.pageContent === "string") return parent;
  throw invalidOption("A splitter takes documents: { pageContent: string, metadata }.");
}

/** Whether the parsers write a document with this metadata as Markdown, unless they are told otherwise. */
export const isMarkdown = (metadata: Metadata): boolean =>
  !("row_index" in metadata || "item_index" in metadata || PLAIN_TYPE.test(String(metadata.mime_type)));

/** Whether a document is a later page of the same file. */
export function isNextPage(previous: Document | undefined, { metadata }: Document): boolean {
  const before = previous?.metadata;
  if (typeof before?.page_number !== "number" || typeof metadata?.page_number !== "number") return false;
  return metadata.source === before.source && metadata.page_number > before.page_number;
}

/** Gives a parent that has no id one from its content. Equal parents are told apart by their order. */
export class ParentIds {
  readonly #copies = new Map<string, number>();

  of({ id, pageContent, metadata }: Document): string {
    if (id !== undefined && id !== null) return id;
    const described = JSON.stringify(metadata, (_, value) => (typeof value === "bigint" ? String(value) : value));
    const content = pageContent.length <= SHORT_TEXT ? pageContent : digestOf(pageContent);
    const idAt = idSequence(`${described}\0${content}`);
    const first = idAt(0);
    const copy = this.#copies.get(first) ?? 0;
    this.#copies.set(first, copy + 1);
    return copy === 0 ? first : idAt(copy);
  }
}

const digestOf = (text: string): string =>
  process.getBuiltinModule("node:crypto").createHash("sha256").update(text, "utf16le").digest("hex");
