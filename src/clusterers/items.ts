import { DocsluiceError } from "../core/errors.js";
import { invalidOption, isRecord } from "../core/options.js";
import { Points } from "./points.js";

/** What `embed` yields fits. An item without an id is named by its position, from "0". */
export interface EmbeddedItem {
  id?: string;
  embedding: ArrayLike<number>;
}

export type EmbeddedItems = Iterable<EmbeddedItem> | AsyncIterable<EmbeddedItem>;

/** The most items that a method takes, and what to do with more. */
export interface SizeLimit {
  method: string;
  most: number;
  alternative: string;
}

export function checkSize(count: number, limit: SizeLimit | undefined): void {
  if (!limit || count <= limit.most) return;
  const most = limit.most.toLocaleString("en-US");
  const detail = `${limit.method} compares every pair, so it takes at most ${most} items. ${limit.alternative}`;
  throw new DocsluiceError("LIMIT_EXCEEDED", detail);
}

/** What is wrong with an embedding, as the end of a sentence about it. */
export function embeddingFault(embedding: unknown, dimension: number | undefined): string | undefined {
  const isList = Array.isArray(embedding) || ArrayBuffer.isView(embedding);
  const values = embedding as ArrayLike<unknown>;
  if (!isList || !values.length) return "is missing or empty: it must be an array of numbers.";
  if (dimension !== undefined && values.length !== dimension) {
    return `has ${values.length} dimensions, and those before it have ${dimension}. Embed all items with one model.`;
  }
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (Number.isFinite(value)) continue;
    return `holds ${typeof value === "number" ? value : "something other than a number"} at index ${at}.`;
  }
  return undefined;
}

/** Reads and checks the items. It stops at the first one past the limit. */
export async function readItems(
  items: EmbeddedItems,
  limit: SizeLimit | undefined,
  signal: AbortSignal | undefined,
): Promise<{ ids: string[]; points: Points }> {
  if (typeof items !== "object" || items === null || !(Symbol.iterator in items || Symbol.asyncIterator in items)) {
    throw invalidOption("The items must be an array, or another iterable, of { id, embedding }.");
  }
  signal?.throwIfAborted();
  const ids: string[] = [];
  const vectors: Float64Array[] = [];
  for await (const item of items) {
    signal?.throwIfAborted();
    checkSize(ids.length + 1, limit);
    if (!isRecord(item)) throw invalidOption(`Item ${ids.length} must be an object: { id, embedding }.`);
    const id = String(item.id ?? ids.length);
    const fault = embeddingFault(item.embedding, vectors[0]?.length);
    if (fault) throw new DocsluiceError("MALFORMED", `The embedding of "${id}" ${fault}`);
    ids.push(id);
    vectors.push(new Float64Array(item.embedding));
  }
  return { ids, points: Points.centred(vectors) };
}
