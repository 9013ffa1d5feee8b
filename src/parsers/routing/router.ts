import type { Blob } from "../../blob/blob.js";
import { detectType } from "../../blob/detect.js";
import { extensionOfType, normalizeExtension, UNKNOWN_TYPE } from "../../blob/mime.js";
import { type Context, resolveContext } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { deferred } from "../../core/iterables.js";
import { checkOptions, hasMethod, invalidOption, isRecord, rule } from "../../core/options.js";
import type { Document } from "../../model/document.js";
import type { BlobParser } from "../blob-parser.js";
import type { ParseContext } from "../format.js";
import { Routes, RouteTable } from "./routes.js";

/** Whether a built-in parser only explains why its types are not read. */
const refuses = (parser: BlobParser): boolean => "refuses" in parser && parser.refuses === true;

export const isParser = (value: unknown): value is BlobParser => hasMethod(value, "lazyParse");

type Handlers = Record<string, BlobParser> | Map<string, BlobParser>;

const ROUTER_RULES = { fallback: rule.custom("a parser, with a lazyParse method", isParser) };

/**
 * Sends each blob to the parser for its type: by exact type, then alias, then `+json` or `+xml` suffix,
 * then `text/*`, then `*\/*`, then the fallback. A key without a `/` is an extension.
 */
export class MimeTypeBasedParser implements BlobParser {
  readonly #routes: Routes;
  /** @internal */
  readonly fallback: BlobParser | undefined;

  constructor(handlers: Handlers, options?: { fallback?: BlobParser });
  /** @internal */
  constructor(routes: Routes, options: { fallback?: BlobParser });
  constructor(handlers: Handlers | Routes, options: { fallback?: BlobParser } = {}) {
    checkOptions(options, ROUTER_RULES);
    this.#routes = handlers instanceof Routes ? handlers : routesOf(handlers);
    this.fallback = options.fallback;
  }

  /** @internal */
  get routes(): Record<string, BlobParser> {
    const { table, parserOf } = this.#routes;
    return Object.fromEntries(table.entries.map(([key, choice]) => [key, parserOf(choice)]));
  }

  lazyParse(blob: Blob, context?: Partial<Context>): AsyncIterable<Document> {
    const routed: Context & Partial<ParseContext> = { router: this, ...resolveContext(context) };
    if (!blob.init.mimeType) return this.#detectAndParse(blob, routed);
    return deferred(async () => this.#route(blob).lazyParse(blob, routed));
  }

  async *#detectAndParse(blob: Blob, context: Context): AsyncGenerator<Document> {
    const detected = await detectType(blob, context);
    try {
      yield* this.lazyParse(detected.blob, context);
    } finally {
      await detected.close();
    }
  }

  #route(blob: Blob): BlobParser {
    const type = blob.mimeType ?? UNKNOWN_TYPE;
    const { table, parserOf } = this.#routes;
    const own = table.find(blob.name, type);
    const choice = own && !refuses(parserOf(own)) ? own : (table.forAnyType ?? own);
    const chosen = choice ? parserOf(choice) : this.fallback;
    if (!chosen) throw this.#unsupported(blob.source, type);
    return chosen;
  }

  #unsupported(source: string, type: string): DocsluiceError {
    const names = Object.entries(this.routes).flatMap(([key, parser]) => {
      if (refuses(parser)) return [];
      const extension = key.includes("/") ? extensionOfType(key) : normalizeExtension(key);
      return extension ? `.${extension}` : key;
    });
    const detail =
      `no parser reads ${type === UNKNOWN_TYPE ? "files of this unknown type" : type}.\n` +
      `Supported: ${[...new Set(names)].join(", ")}.\n` +
      'If it is one of these, set fileType. Otherwise set parser: "text", or add your own parser under parsers.\n' +
      "To load each file of unknown type that is plainly text, set unknownAsText.";
    return new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
  }
}

function routesOf(handlers: Handlers): Routes {
  if (!isRecord(handlers)) throw invalidOption("Routes must be an object of parsers, keyed by type or extension.");
  const entries = handlers instanceof Map ? [...handlers] : Object.entries(handlers);
  for (const [key, parser] of entries)
    if (!isParser(parser)) throw invalidOption(`The route "${key}" must be a parser, with a lazyParse method.`);
  return new Routes(new RouteTable(entries), (choice) => choice as BlobParser);
}
