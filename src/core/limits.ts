import { DocsluiceError } from "./errors.js";
import { type Rules, rule } from "./options.js";

export interface Limits {
  /** Bytes of one file held in memory at once. Formats that stream, such as CSV and JSON, may be larger. */
  maxBlobBytes: number;
  /** Size of one CSV row, JSON record, or paragraph, table or slide of an Office file. */
  maxRecordBytes: number;
  /** Levels of nesting in JSON, YAML or XML. */
  maxDepth: number;
  /** Bytes that one file may decompress to, with everything nested in it. */
  maxExpandedBytes: number;
  /** Members and attachments in one file, with everything nested in it. */
  maxMembers: number;
  /** Levels of archives or attachments inside one another. */
  maxNesting: number;
  /** Cells that the spans and repeats of one file's tables may add. */
  maxTableCells: number;
}

const MIB = 2 ** 20;

export const DEFAULT_LIMITS: Readonly<Limits> = {
  maxBlobBytes: 1024 * MIB,
  maxRecordBytes: 64 * MIB,
  maxDepth: 512,
  maxExpandedBytes: 4096 * MIB,
  maxMembers: 100_000,
  maxNesting: 8,
  maxTableCells: 5_000_000,
};

export const LIMIT_RULES: Rules<Limits> = {
  maxBlobBytes: rule.integer(1, "bytes of one file held in memory (1 GiB)"),
  maxRecordBytes: rule.integer(1, "size of one row or record (64 MiB)"),
  maxDepth: rule.integer(1, "levels of nesting in JSON, YAML or XML (512)"),
  maxExpandedBytes: rule.integer(1, "bytes that one file may decompress to (4 GiB)"),
  maxMembers: rule.integer(1, "members and attachments in one file (100,000)"),
  maxNesting: rule.integer(1, "levels of archives inside one another (8)"),
  maxTableCells: rule.integer(1, "cells that one file's table spans may add (5,000,000)"),
};

const exceeded = new WeakMap<DocsluiceError, keyof Limits>();

/** The limit that an error is about, if any. */
export const limitOf = (error: DocsluiceError): keyof Limits | undefined => exceeded.get(error);

/** `what` is the subject of "... is over the limit", such as "the row at line 7". */
export function limitExceeded(source: string, what: string, name: keyof Limits, limits: Limits): DocsluiceError {
  const limit = limits[name].toLocaleString("en-US");
  const detail = `${what} is over the limit of ${limit}. Raise limits.${name} to load it.`;
  const error = new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
  exceeded.set(error, name);
  return error;
}
