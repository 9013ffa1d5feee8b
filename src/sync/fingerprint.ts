import { readFile } from "node:fs/promises";
import type { Blob } from "../blob/blob.js";
import { sha256 } from "../core/hash.js";
import { hasMethod } from "../core/options.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { FORMATS } from "../parsers/formats.js";
import { recipeOf } from "../parsers/routing/recipe.js";
import { MimeTypeBasedParser } from "../parsers/routing/router.js";
import { describeVersions } from "../parsers/routing/versions.js";
import { modulePathOf, type Plan } from "../pipeline/plan.js";

/** 64 bits: a change goes unnoticed once in 10^19. */
const HASH_LENGTH = 16;
/** A plug-in's fields are followed this deep. Further down lie clients and caches, not options. */
const MAX_FIELD_DEPTH = 4;
/** The files of one source have few recipes between them, unless each has metadata of its own. */
const MAX_KEPT_HASHES = 1000;

export const shortHash = (data: string | Uint8Array): string => sha256(data).slice(0, HASH_LENGTH);

/** For a recipe that cannot tell which formats a file needs. */
export const formatVersions = (): unknown[] => FORMATS.map(({ name, version }) => [name, version]);

/** The hash of all but its bytes that a blob's documents depend on, given the types and formats it was parsed as. */
export type RecipeHasher = (blob: Blob, parsedAs?: readonly string[]) => string;

/** `moves` are the state's moved roots. A move changes the metadata of every file, whatever their versions say. */
export async function recipeHasher(plan: Plan, moves?: Record<string, string>): Promise<RecipeHasher> {
  const { fileType, encoding, encodingErrors, metadata, structure, transformers } = plan.options;
  const modulePath = modulePathOf(plan);
  // A module that cannot be read is reported when it is imported.
  const module = modulePath && shortHash(await readFile(modulePath).catch(() => ""));
  const ids = plan.options.ids === "content" ? "content" : undefined;
  const settings = { fileType, encoding, encodingErrors, structure, ids, module, moves };
  const parts = [plan.parser, transformers ?? [], settings].map((part) => describe(part));
  const ofRun = shortHash(JSON.stringify([parts, metadata ?? {}]));

  const hashes = new Map<string, string>();
  return ({ source, path = "", mimeType, encoding, metadata }, parsedAs = []) => {
    const reachedAs = source.endsWith(path) ? source.length - path.length : path;
    const facts = `${reachedAs} ${mimeType} ${encoding} ${JSON.stringify(metadata)} ${parsedAs}`;
    const hash = hashes.get(facts) ?? shortHash(ofRun + facts + describeVersions(parsedAs));
    if (hashes.size < MAX_KEPT_HASHES) hashes.set(facts, hash);
    return hash;
  };
}

/** A plug-in is described once, since its counters and caches change as it works and its options do not. */
const firstSeen = new WeakMap<object, unknown>();

function describe(value: unknown, depth = 0): unknown {
  if (typeof value === "function" && "version" in value) return `function ${value.version}`;
  if (typeof value !== "object" || value === null)
    return value === undefined ? value : `${typeof value} ${String(value)}`;
  if (depth > MAX_FIELD_DEPTH) return null;
  if (value instanceof RegExp || value instanceof URL) return String(value);
  if (value instanceof Date) return value.getTime();
  if (value instanceof Uint8Array) return shortHash(value);
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
    return [...value].map((item) => describe(item, depth + 1));
  }
  const isPlugIn = hasMethod(value, "lazyParse") || hasMethod(value, "transform");
  return isPlugIn && depth < MAX_FIELD_DEPTH ? describePlugIn(value, depth) : describeFields(value, depth);
}

function describePlugIn(plugIn: { version?: unknown }, depth: number): unknown {
  const recipe = recipeOf(plugIn as BlobParser);
  // A plug-in that holds a built-in parser may call it without the context, which then hears of no format.
  if (recipe) return [depth > 0 ? formatVersions() : [], describeFields(recipe, 0)];
  if (plugIn.version !== undefined) return [plugIn.constructor?.name, String(plugIn.version)];
  if (plugIn instanceof MimeTypeBasedParser)
    return describeFields({ ...plugIn.routes, "": plugIn.fallback }, depth - 1);
  if (!firstSeen.has(plugIn)) firstSeen.set(plugIn, [String(plugIn.constructor), describeFields(plugIn, depth)]);
  return firstSeen.get(plugIn);
}

function describeFields(value: object, depth: number): unknown {
  return Object.entries(value)
    .filter(([, field]) => field !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, field]) => [name, describe(field, depth + 1)]);
}
