import { DocsluiceError } from "../core/errors.js";
import type { JsonValue } from "../core/metadata.js";
import { isRecord } from "../core/options.js";
import { isSameSource } from "./identity.js";

/**
 * Where `sync` keeps its state: a table of JSON values by key. A `Map` is one.
 * A write must be durable when it resolves, and only one run may use a store at a time.
 */
export interface SyncStore {
  entries(): Iterable<[string, JsonValue]> | AsyncIterable<[string, JsonValue]>;
  set(key: string, value: JsonValue): unknown;
  delete(key: string): unknown;
}

export const FORMAT = "docsluice-sync";
const FORMAT_VERSION = 1;
/** No source is empty, so this key is free for the header. */
export const HEADER_KEY = "";

export type Header = { format: string; version: number; source: string };

/** What the index holds of one file. */
export type SyncEntry = {
  /** The blob's version when it was loaded; null if it has none, or if it must be loaded again. */
  version: string | null;
  /** A hash of its bytes, if they were held whole. */
  content: string | null;
  /** A hash of the options and the format versions that its documents were made with. */
  recipe: string;
  /** The MIME types in the file and the formats that read them. An entry may lack it. */
  parsedAs?: string[];
  ids: string[];
  /** For each id, a hash of its document; empty if what the index holds under that id is not known. */
  hashes: string[];
};

export function damagedState(name: string, what: string): DocsluiceError {
  const detail = `the sync state is damaged (${what}) and was left as it is. Restore it, or delete it and rebuild the index.`;
  return new DocsluiceError("MALFORMED", detail, { source: name });
}

export function checkHeader(value: unknown, name: string): Header {
  if (!isRecord(value) || value.format !== FORMAT || !Number.isInteger(value.version)) {
    throw damagedState(name, "it does not start as a docsluice state does");
  }
  if ((value.version as number) > FORMAT_VERSION) {
    const detail = `the sync state has format version ${value.version}, which is newer than this docsluice reads (${FORMAT_VERSION}). Upgrade docsluice.`;
    throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source: name });
  }
  if (value.version !== FORMAT_VERSION || typeof value.source !== "string")
    throw damagedState(name, "its header is wrong");
  return value as Header;
}

const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every((item) => typeof item === "string");

function isEntry(value: unknown): value is SyncEntry {
  return (
    isRecord(value) &&
    typeof value.recipe === "string" &&
    (value.parsedAs === undefined || isStrings(value.parsedAs)) &&
    Array.isArray(value.ids) &&
    Array.isArray(value.hashes) &&
    value.ids.length === value.hashes.length
  );
}

/** Reads a store's entries, after making sure that it is whole and belongs to `source`. A new one is claimed for it. */
export async function readEntries(store: SyncStore, source: string, name: string): Promise<Map<string, SyncEntry>> {
  const stored = await store.entries();
  const entries = new Map<string, unknown>(Symbol.iterator in stored ? stored : []);
  if (!(Symbol.iterator in stored)) for await (const [key, value] of stored) entries.set(key, value);
  if (entries.size === 0) {
    await store.set(HEADER_KEY, { format: FORMAT, version: FORMAT_VERSION, source });
    return new Map();
  }

  const header = checkHeader(entries.get(HEADER_KEY), name);
  entries.delete(HEADER_KEY);
  for (const [key, value] of entries) if (!isEntry(value)) throw damagedState(name, `the entry of ${key} is wrong`);
  if (header.source !== source) {
    // A state that holds nothing yet, as after a mistyped path, belongs to nobody.
    if (entries.size === 0 || isSameSource(header.source, source)) await store.set(HEADER_KEY, { ...header, source });
    else {
      const detail = `the sync state was made for another source (${header.source}), not for ${source}. Give each source its own state.`;
      throw new DocsluiceError("INVALID_OPTION", detail, { source: name });
    }
  }
  return entries as Map<string, SyncEntry>;
}
