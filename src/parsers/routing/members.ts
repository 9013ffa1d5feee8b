import { extname } from "node:path/posix";
import { Blob, type BlobInit } from "../../blob/blob.js";
import { chargeMembers } from "../../blob/budget.js";
import { extensionOfType, usefulContentType } from "../../blob/mime.js";
import { warning } from "../../core/context.js";
import { type DocsluiceError, isWrongCall, mayPass, toDocsluiceError } from "../../core/errors.js";
import { type Limits, limitExceeded, limitOf } from "../../core/limits.js";
import { extended } from "../../core/objects.js";
import type { Document } from "../../model/document.js";
import type { ParseContext } from "../format.js";
import { parseBlob, skipWarning } from "./parse-blob.js";

/** What macOS and Windows leave in a folder for themselves. */
const SYSTEM_FILE = /(?:^|\/)(?:__MACOSX(?:\/|$)|(?:\._[^/]*|\.DS_Store|Thumbs\.db)$)/;
/** The limits that hold for a whole file, with all that is nested in it. */
const BUDGET_LIMITS = new Set<keyof Limits | undefined>(["maxExpandedBytes", "maxMembers", "maxNesting"]);

export interface Member extends Pick<BlobInit, "size" | "contentType"> {
  /** Its path inside the outer file. */
  name: string;
  /** The bytes, or a way to read them. `source` is the member's, for errors that are its own. */
  content: Uint8Array | ((source: string) => AsyncIterable<Uint8Array>);
  /** Whether it is part of a text's look, as a logo is, so that it needs no warning if nothing parses it. */
  embedded?: boolean;
  /** Whether the outer file is worth having without it, as a message is. Its faults are then only warnings. */
  attached?: boolean;
}

export const isSystemFile = (name: string): boolean => SYSTEM_FILE.test(name);

/** The attachments of a file with many messages or notes are in a folder for each, named by its index. */
export function attachmentName(fileName: string | undefined, contentType: string | undefined, index?: number): string {
  const extension = extensionOfType(usefulContentType(contentType) ?? "");
  const name = fileName?.trim() || (extension ? `attachment.${extension}` : "attachment");
  return index === undefined ? name : `${index}/${name}`;
}

/** Sends the members or attachments of one file back through the router. Nothing is written to disk. */
export class Members {
  readonly #outer: Blob;
  readonly #context: ParseContext;
  /** How many members have asked for each name. */
  readonly #names = new Map<string, number>();

  constructor(outer: Blob, context: ParseContext) {
    this.#outer = outer;
    this.#context = context;
  }

  /** A member's documents. Its failure goes to `onError`; a fault or a blown budget of the outer file is thrown. */
  async *parse(member: Member): AsyncGenerator<Document> {
    const context = this.#context;
    const { signal, limits } = context;
    signal?.throwIfAborted();
    if (context.nesting >= limits.maxNesting) {
      throw limitExceeded(this.#outer.source, "the nesting of files in one another", "maxNesting", limits);
    }
    chargeMembers(1, this.#outer.source, context);
    const blob = this.#blobOf(member);
    // What may work at the next try stays a failure, so that it is tried again.
    const fail = (error: DocsluiceError): void =>
      member.attached && !mayPass(error)
        ? context.warn({ code: error.code, source: error.source ?? blob.source, message: error.message })
        : context.fail(error);
    const inner: ParseContext = extended(context, { fail, nesting: context.nesting + 1 });
    let isEmpty = true;
    try {
      for await (const document of parseBlob(blob, context.router, inner)) {
        isEmpty = false;
        yield document;
      }
    } catch (thrown) {
      signal?.throwIfAborted();
      const error = toDocsluiceError(thrown, blob.source);
      if (BUDGET_LIMITS.has(limitOf(error)) || blob.source.startsWith(`${error.source}!/`)) throw error;
      const skipped = isEmpty ? skipWarning(error) : undefined;
      if (isWrongCall(thrown)) context.fail(error);
      else if (!skipped) fail(error);
      else if (!member.embedded) context.warn(skipped);
    }
  }

  /** Warns of a member that has no bytes to read, such as a link. */
  skip(name: string, why: string): void {
    this.#context.warn(warning("UNSUPPORTED_TYPE", `${this.#outer.source}!/${tidy(name)}`, `skipped: ${why}`));
  }

  #blobOf({ name, content, size, contentType }: Member): Blob {
    const outer = this.#outer;
    const inside = this.#unique(tidy(name));
    const source = `${outer.source}!/${inside}`;
    const path = outer.path === undefined ? inside : `${outer.path}!/${inside}`;
    const options = { source, path, contentType, encoding: outer.encoding, encodingErrors: outer.init.encodingErrors };
    if (content instanceof Uint8Array) return Blob.fromData(content, options);
    return new Blob({ ...options, size, open: () => content(source) });
  }

  /** The second `a.pdf` is `a (2).pdf`, so that each member has a source of its own. */
  #unique(name: string): string {
    const count = (this.#names.get(name) ?? 0) + 1;
    this.#names.set(name, count);
    if (count === 1) return name;
    const extension = extname(name);
    return this.#unique(`${name.slice(0, name.length - extension.length)} (${count})${extension}`);
  }
}

/** A path that stays inside its file, in case a caller saves something under it. */
function tidy(name: string): string {
  const parts = name.replace(/\p{Cc}/gu, " ").split(/[/\\]/);
  return parts.filter((part) => part !== "" && part !== "." && part !== "..").join("/") || "unnamed";
}
