import type { BlobInit } from "../blob/blob.js";
import type { PageRequest, Warning } from "../core/context.js";
import { codeOf, DocsluiceError, detailOf, type ErrorCode, messageOf } from "../core/errors.js";
import type { Limits } from "../core/limits.js";
import type { Metadata } from "../core/metadata.js";
import type { Document } from "../model/document.js";
import type { Recipe } from "../parsers/routing/recipe.js";

/** What holds for a worker's whole life. */
export interface Setup {
  modulePath: string | undefined;
  maxMemoryMb: number | undefined;
  /** The formats whose readers it imports before it has a file. */
  preload?: string[];
}

/** What holds for all the files of one call. */
export interface ParseSettings {
  recipe: Recipe;
  wholeFiles: boolean | undefined;
  metadata: Metadata | undefined;
  structure: boolean | undefined;
  limits: Limits;
  /** Whether the caller has a function for `images.describe`. */
  describes?: boolean;
}

export type BlobFacts = Omit<BlobInit, "open">;

/** What parsing a file gives, in order. */
export type ParseEvent = Document | { warning: Warning } | { failure: WireError };

export type ToWorker =
  | { type: "setup"; setup: Setup }
  /** Without settings, those of the last file hold. With `lends`, it only reads pages for another worker. */
  | { type: "parse"; facts: BlobFacts; data?: Uint8Array; settings?: ParseSettings; lends?: PageRequest }
  /** The answer to a request for pages. Without data, the worker reads them itself. */
  | { type: "lent"; id: number; data?: Uint8Array }
  /** Lets the worker send its next batch. */
  | { type: "credit" }
  /** The answer to a pull. Without data or an error, the stream has ended. */
  | { type: "chunk"; stream: number; data?: Uint8Array; error?: WireError }
  | { type: "described"; id: number; words?: string; error?: WireError };

export interface DescribeRequest {
  type: "describe";
  id: number;
  data: Uint8Array;
  facts: BlobFacts;
  about: { alt?: string; caption?: string };
}

export interface Batch {
  type: "batch";
  events: ParseEvent[];
  /** Roughly the bytes that the events take. */
  size: number;
  /** Set on a file's last batch. A worker is worn when too much of its memory stays in use. */
  end?: { error?: WireError; worn?: boolean; parsedAs: string[]; lent?: Uint8Array };
}

export type FromWorker =
  | { type: "ready"; error?: WireError }
  | Batch
  | DescribeRequest
  | { type: "borrow"; id: number; request: PageRequest }
  /** Asks for the next chunk of a blob that only the parent can open. */
  | { type: "pull"; stream: number; start?: number; end?: number }
  | { type: "release"; stream: number };

/** What a worker writes to standard error just before it ends itself for taking too much memory. */
export const OUT_OF_MEMORY_MARK = "docsluice worker: over the memory limit";

export interface WireError {
  name: string;
  message: string;
  code?: string;
  source?: string;
  stack?: string;
  cause?: WireError;
}

const MAX_CAUSES = 4;

export function toWire(error: unknown, causes = MAX_CAUSES): WireError {
  if (!(error instanceof Error)) return { name: "Error", message: messageOf(error) };
  const ours = error instanceof DocsluiceError;
  return {
    name: error.name,
    message: ours ? detailOf(error) : error.message,
    code: codeOf(error),
    source: ours ? error.source : undefined,
    stack: error.stack,
    cause: error.cause === undefined || causes === 0 ? undefined : toWire(error.cause, causes - 1),
  };
}

export function fromWire({ name, message, code, source, stack, cause }: WireError): Error {
  const options = cause ? { cause: fromWire(cause) } : {};
  const error =
    name === "DocsluiceError"
      ? new DocsluiceError(code as ErrorCode, message, { source, ...options })
      : Object.assign(new Error(message, options), { name }, code && { code });
  error.stack = stack;
  return error;
}
