import type { JsonValue, Metadata } from "../core/metadata.js";
import { checkOptions, isRecord, type Rules, rule } from "../core/options.js";
import type { DocumentTransformer } from "./document.js";

type Scalar = string | number | boolean;

interface ScalarMetadataOptions {
  /**
   * For a store with fixed columns: the only keys to keep, each with the value for a document that lacks it.
   * A value of another type than that is converted, or replaced if it cannot be.
   */
  columns?: Record<string, Scalar>;
}

const isScalar = (value: unknown): value is Scalar =>
  typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);

const SCALAR_METADATA_RULES: Rules<ScalarMetadataOptions> = {
  columns: rule.custom(
    "an object of strings, numbers and booleans",
    (value) => isRecord(value) && Object.values(value).every(isScalar),
  ),
};

/** For stores that take only strings, numbers and booleans: it joins lists, flattens objects and drops nulls. */
export function scalarMetadata(options: ScalarMetadataOptions = {}): DocumentTransformer {
  checkOptions(options, SCALAR_METADATA_RULES);
  const columns = options.columns && Object.entries(options.columns);
  return {
    version: `scalar-metadata/1/${JSON.stringify(columns ?? null)}`,
    async *transform(documents) {
      for await (const document of documents) {
        const flat = flatten(document.metadata ?? {}, "", new Map());
        const entries = columns?.map(([key, missing]) => [key, likeThis(flat.get(key), missing)]) ?? flat;
        yield { ...document, metadata: Object.fromEntries(entries) as Metadata };
      }
    },
  };
}

function flatten(data: Record<string, unknown>, prefix: string, flat: Map<string, Scalar>): Map<string, Scalar> {
  for (const [name, value] of Object.entries(data)) {
    let key = prefix + name;
    // A dotted name may be there already.
    while (flat.has(key)) key = `original_${key}`;
    if (Array.isArray(value)) flat.set(key, joinList(value, key === "headings" ? " > " : ", "));
    else if (value instanceof Date) flat.set(key, value.toJSON());
    else if (isRecord(value)) flatten(value, `${key}.`, flat);
    else if (isScalar(value)) flat.set(key, value);
    else if (value !== null && value !== undefined) flat.set(key, String(value));
  }
  return flat;
}

const joinList = (items: JsonValue[], separator: string): string =>
  items
    .flatMap((item) => (item === null ? [] : typeof item === "object" ? JSON.stringify(item) : item))
    .join(separator);

function likeThis(value: Scalar | undefined, example: Scalar): Scalar {
  if (value === undefined || typeof value === typeof example) return value ?? example;
  if (typeof example === "string") return String(value);
  return typeof example === "number" && value !== "" && Number.isFinite(Number(value)) ? Number(value) : example;
}
