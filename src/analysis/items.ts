import type { Blob } from "../blob/blob.js";
import { type Context, warning } from "../core/context.js";
import type { DocsluiceError } from "../core/errors.js";

/** In the order of the report. */
export const MEDIA_TYPES = ["text", "image", "video", "audio"] as const;
export type MediaType = (typeof MEDIA_TYPES)[number];

/** Bytes to fetch and embed. Text is anything that a parser reads. */
export interface BlobItem {
  id: string;
  mediaType: MediaType;
  blob: Blob;
}

/** Text that has been parsed already. */
export interface TextItem {
  id: string;
  /** Where it comes from, in words for a person. */
  source: string;
  text: string;
}

/** An item with its vector, and what the map shows of it. */
export interface VectorItem {
  id: string;
  mediaType: MediaType;
  source: string;
  excerpt: string;
  /** Its most frequent words, with spaces between them. */
  words: string;
  embedding: ArrayLike<number>;
}

/** An item that is known to be bad. It only has to be reported. */
export interface FailedItem {
  id: string;
  error: DocsluiceError;
}

export type JobItem = BlobItem | TextItem | VectorItem | FailedItem;

/** Several books' worth. More does not change what a file is about, and a large table would fill the memory. */
const MAX_TEXT_LENGTH = 4_000_000;

/** The documents of one file, as one text. */
export class JoinedText {
  readonly #parts: string[] = [];
  #room = MAX_TEXT_LENGTH;

  constructor(
    private readonly source: string,
    private readonly warn: Context["warn"],
  ) {}

  get isFull(): boolean {
    return this.#room < 0;
  }

  add(text: string): void {
    if (this.isFull) return;
    this.#parts.push(text.slice(0, this.#room));
    this.#room -= text.length;
    if (!this.isFull) return;
    const detail = `is embedded by its first ${MAX_TEXT_LENGTH.toLocaleString("en-US")} characters only.`;
    this.warn(warning("TRUNCATED", this.source, detail));
  }

  toString(): string {
    return this.#parts.join("\n\n");
  }
}
