import { DocsluiceError } from "../core/errors.js";
import type { JsonValue } from "../core/metadata.js";
import { isRecord } from "../core/options.js";

/**
 * Where `sync` keeps its state: a table of JSON values by key. A `Map` is one.
 * A write must be durable when it resolves, and only one run may use a store at a time.
 */
export interface SyncStore {
  entries(): Iterable<[string, JsonValue]> | AsyncIterable<[string, JsonValue]>;
  set(key: string, value: JsonValue): unknown;
  delete(key: string): unknown;
}

export const STATE_FORMAT = "docsluice-sync";
export const STATE_VERSION = 1;
/** In place of a hash, where the index may hold anything or nothing. */
export const UNKNOWN = "";

export type StateHeader = {
  format: string;
  version: number;
  source: string;
  /** How each local location was first written, where that differs from it. */
  paths?: Record<string, string>;
  /** For each root that has moved, the one that its files' keys and ids still follow from. */
  moves?: Record<string, string>;
  /** Goes up after each run that added files and came to its end. Default: 1. */
  round?: number;
  /** The model whose vectors the index holds. */
  model?: string;
  /** Set if the state is that of queued jobs, and not of an index: where their output goes. */
  out?: string;
};

/** What is known of one file, but for its documents. */
export type EntryHead = {
  /** The blob's version when it was loaded; null if it has none, or if it must be loaded again. */
  version: string | null;
  /** A hash of its bytes, if they were held whole. */
  content: string | null;
  /** A hash of the options and the format versions that its documents were made with. */
  recipe: string;
  /** The MIME types in the file and the formats that read them. An entry may lack it. */
  parsedAs?: string[];
  /** The round in which the file first came, unless that was the state's first run. */
  added?: number;
  /** Its deletion has passed the guard and begun. */
  leaving?: true;
  /** The parts of it that failed to load, and how many of the last ids are kept because they may be theirs. */
  failing?: { parts: string[]; kept: number };
};

/** What the index holds of one file. */
export type SyncEntry = EntryHead & {
  ids: string[];
  /** For each id, a hash of its document. */
  hashes: string[];
  /** For each id, a hash of its text alone. An entry may lack it. */
  texts?: string[];
};

export interface KnownFile extends EntryHead {
  hasDocuments: boolean;
}

/** A state that is open. Only what tells whether a file has changed is sure to be in memory. */
export interface SyncState {
  /** What an error calls it. */
  readonly name: string;
  /** Its own files, which may lie inside the source and are no part of it. */
  readonly ownPaths: string[];
  readonly header: StateHeader | undefined;
  readonly files: ReadonlyMap<string, KnownFile>;
  /** The whole entry of one of the `files`. */
  entry(key: string): SyncEntry;
  setHeader(header: StateHeader): unknown;
  set(key: string, entry: SyncEntry): unknown;
  delete(key: string): unknown;
  close(): void;
}

export function knownFile({ ids, hashes, texts, ...head }: SyncEntry): KnownFile {
  return { ...head, hasDocuments: ids.length > 0 };
}

/** An entry whose file must be loaded again, and some of whose ids may hold anything or nothing. */
export function unsettled(entry: SyncEntry, isInDoubt: (position: number) => boolean = () => true): SyncEntry {
  const doubted = (hashes: string[]): string[] => hashes.map((hash, at) => (isInDoubt(at) ? UNKNOWN : hash));
  const texts = entry.texts && { texts: doubted(entry.texts) };
  return { ...entry, version: null, content: null, hashes: doubted(entry.hashes), ...texts };
}

export function damagedState(name: string, what: string): DocsluiceError {
  const detail = `the sync state is damaged (${what}) and was left as it is. Restore it, or delete it and rebuild the index.`;
  return new DocsluiceError("MALFORMED", detail, { source: name });
}

export function checkHeader(value: unknown, name: string): StateHeader {
  if (!isRecord(value) || value.format !== STATE_FORMAT || !Number.isInteger(value.version)) {
    throw damagedState(name, "it does not start as a docsluice state does");
  }
  if ((value.version as number) > STATE_VERSION) {
    const detail = `the sync state has format version ${value.version}, which is newer than this docsluice reads (${STATE_VERSION}). Upgrade docsluice.`;
    throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source: name });
  }
  if (value.version !== STATE_VERSION || typeof value.source !== "string")
    throw damagedState(name, "its header is wrong");
  return value as StateHeader;
}

const isStrings = (value: unknown): boolean => Array.isArray(value) && value.every((item) => typeof item === "string");

export function checkEntry(value: unknown, key: string, name: string): SyncEntry {
  const isEntry =
    isRecord(value) &&
    typeof value.recipe === "string" &&
    (value.parsedAs === undefined || isStrings(value.parsedAs)) &&
    Array.isArray(value.ids) &&
    [value.hashes, value.texts ?? value.hashes].every(
      (list) => Array.isArray(list) && list.length === (value.ids as unknown[]).length,
    );
  if (!isEntry) throw damagedState(name, `the entry of ${key} is wrong`);
  return value as SyncEntry;
}
