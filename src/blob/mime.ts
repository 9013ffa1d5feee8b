import { createRequire } from "node:module";
import { missingAsset } from "../core/optional.js";
import { invalidOption } from "../core/options.js";
import { EXTENSIONS_BY_TYPE, TYPE_ALIASES, TYPES_BY_FILE_NAME } from "./mime-table.js";

export const UNKNOWN_TYPE = "application/octet-stream";

/** Types that are read as some kind of text, whether or not a format claims them. */
export const TEXT_TYPE = /^text\/|[/+](?:json|xml)$/;

/** What stores say when nobody told them. Form encoding is what `curl --data` sends. */
const USELESS_TYPES = new Set([
  UNKNOWN_TYPE,
  "binary/octet-stream",
  "application/binary",
  "application/unknown",
  "application/download",
  "application/force-download",
  "application/x-download",
  "application/x-www-form-urlencoded",
]);

const TYPES_BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS_BY_TYPE).flatMap(([type, extensions]) => extensions.map((name) => [name, type] as const)),
);

let database: typeof import("mime-types") | undefined;

/** Loaded at the first name that our own table lacks, because its database takes a while to read. */
function mimeTypes(): typeof import("mime-types") {
  try {
    database ??= createRequire(import.meta.url)("mime-types") as typeof import("mime-types");
    return database;
  } catch (cause) {
    throw missingAsset("The package mime-types", cause);
  }
}

/** `"PDF"` and `".pdf"` both give `"pdf"`. */
export function normalizeExtension(extension: string): string {
  return extension.replace(/^\./, "").toLowerCase();
}

export function hasExtension(name: string, normalizedExtension: string): boolean {
  return name.toLowerCase().endsWith(`.${normalizedExtension}`);
}

/** The name's last extension, normalized. A leading dot starts none. */
export function extensionOf(name = ""): string | undefined {
  const dot = name.lastIndexOf(".");
  return dot > 0 && dot < name.length - 1 ? name.slice(dot + 1).toLowerCase() : undefined;
}

export function typeOfExtension(extension: string): string | undefined {
  const key = normalizeExtension(extension);
  const type = TYPES_BY_EXTENSION.get(key) ?? (mimeTypes().lookup(`.${key}`) || undefined);
  return type === undefined || type === UNKNOWN_TYPE ? undefined : canonicalType(type);
}

export function typeOfName(name: string | undefined): string | undefined {
  if (name === undefined) return undefined;
  const extension = extensionOf(name);
  return TYPES_BY_FILE_NAME.get(name.toLowerCase()) ?? (extension && typeOfExtension(extension));
}

/** The usual extension of a type, without the dot. */
export function extensionOfType(type: string): string | undefined {
  return EXTENSIONS_BY_TYPE[type]?.[0] ?? (mimeTypes().extension(type) || undefined);
}

/** A type in lower case, without parameters such as `charset`. */
export function bareType(type: string): string {
  return (type.split(";", 1)[0] ?? "").trim().toLowerCase();
}

/** The one name that we use for a type that goes by several. */
export function canonicalType(type: string): string {
  return TYPE_ALIASES.get(type) ?? type;
}

export function usefulContentType(contentType: string | undefined): string | undefined {
  const type = bareType(contentType ?? "");
  return type.includes("/") && !USELESS_TYPES.has(type) ? canonicalType(type) : undefined;
}

/** The MIME type that `".pdf"`, `"pdf"` or `"application/pdf"` stands for. */
export function resolveFileType(fileType: string): string {
  const type = fileType.includes("/") ? bareType(fileType) : typeOfExtension(fileType);
  if (!type) throw invalidOption(`Unknown file type "${fileType}". Give an extension such as ".pdf", or a MIME type.`);
  return type;
}
