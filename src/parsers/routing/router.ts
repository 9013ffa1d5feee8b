import type { Blob } from "../../blob/blob.js";
import { detectType } from "../../blob/detect.js";
import {
  bareType,
  canonicalType,
  extensionOfType,
  hasExtension,
  normalizeExtension,
  typeOfExtension,
  typeOfName,
  UNKNOWN_TYPE,
} from "../../blob/mime.js";
import { isNameOfText } from "../../blob/text-names.js";
import { type Context, resolveContext } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { deferred } from "../../core/iterables.js";
import { checkOptions, hasMethod, invalidOption, isRecord, rule } from "../../core/options.js";
import type { Document } from "../../model/document.js";
import type { BlobParser } from "../blob-parser.js";
import type { ParseContext } from "../format.js";

export const ANY_TYPE = "*/*";

/** Whether a built-in parser only explains why its types are not read. */
const refuses = (parser: BlobParser): boolean => "refuses" in parser && parser.refuses === true;

export const isParser = (value: unknown): value is BlobParser => hasMethod(value, "lazyParse");

/**
 * Sends each blob to the parser for its type: by exact type, then alias, then `+json` or `+xml` suffix,
 * then `text/*`, then `*\/*`, then the fallback. A key without a `/` is an extension.
 */
export class MimeTypeBasedParser implements BlobParser {
  readonly #routes: [key: string, parser: BlobParser][];
  /** @internal */
  readonly fallback: BlobParser | undefined;
  readonly #byType = new Map<string, BlobParser>();
  readonly #byAlias = new Map<string, BlobParser>();
  readonly #byExtension: [extension: string, parser: BlobParser][] = [];

  constructor(handlers: Record<string, BlobParser> | Map<string, BlobParser>, options: { fallback?: BlobParser } = {}) {
    checkOptions(options, { fallback: rule.custom("a parser, with a lazyParse method", isParser) });
    if (!isRecord(handlers)) throw invalidOption("Routes must be an object of parsers, keyed by type or extension.");
    this.#routes = handlers instanceof Map ? [...handlers] : Object.entries(handlers);
    this.fallback = options.fallback;
    for (const [key, parser] of this.#routes) {
      if (!isParser(parser)) throw invalidOption(`The route "${key}" must be a parser, with a lazyParse method.`);
      const types = typesOfRoute(key);
      if (types) {
        this.#byType.set(types.own, parser);
        this.#byAlias.set(types.canonical, parser);
      }
      if (!key.includes("/")) this.#byExtension.push([normalizeExtension(key), parser]);
    }
    // So that .trello.json is tried before .json.
    this.#byExtension.sort(([a], [b]) => b.length - a.length);
  }

  /** @internal */
  get routes(): Record<string, BlobParser> {
    return Object.fromEntries(this.#routes);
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
    const suffix = /\+(json|xml)$/.exec(type)?.[1];
    const parser =
      this.#routeByName(blob.name, type) ??
      this.#byType.get(type) ??
      this.#byAlias.get(canonicalType(type)) ??
      (suffix && this.#byAlias.get(`application/${suffix}`)) ??
      this.#byType.get(type.replace(/\/.*/, "/*")) ??
      (type.startsWith("text/") ? this.#byType.get("text/plain") : undefined);
    const chosen = (!parser || refuses(parser) ? this.#byType.get(ANY_TYPE) : undefined) ?? parser ?? this.fallback;
    if (!chosen) throw this.#unsupported(blob.source, type);
    return chosen;
  }

  /** An extension counts unless the file turned out to be of another type than its name says. */
  #routeByName(name: string | undefined, type: string): BlobParser | undefined {
    if (name === undefined) return undefined;
    const parser = this.#byExtension.find(([extension]) => hasExtension(name, extension))?.[1];
    if (!parser) return undefined;
    const isAsNamed = (typeOfName(name) ?? type) === type || (type === "text/plain" && isNameOfText(name));
    return isAsNamed ? parser : undefined;
  }

  #unsupported(source: string, type: string): DocsluiceError {
    const names = this.#routes.flatMap(([key, parser]) => {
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

/** Every call makes a router with the same routes. Users' own keys could be any number. */
const knownRoutes = new Map<string, { own: string; canonical: string }>();
const MAX_KNOWN_ROUTES = 1000;

function typesOfRoute(key: string): { own: string; canonical: string } | undefined {
  const known = knownRoutes.get(key);
  const own = known ? undefined : typeOfRoute(key);
  if (!own) return known;
  const types = { own, canonical: canonicalType(own) };
  if (knownRoutes.size < MAX_KNOWN_ROUTES) knownRoutes.set(key, types);
  return types;
}

/** The type that a route stands for. A type's usual extension stands for all of it, as .html does for .htm. */
export function typeOfRoute(key: string): string | undefined {
  if (key.includes("/")) return bareType(key);
  const type = typeOfExtension(key);
  return type && extensionOfType(type) === normalizeExtension(key) ? type : undefined;
}
