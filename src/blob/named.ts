import type { Blob } from "./blob.js";

const named = new WeakSet<Blob>();

/** Marks a blob that the caller asked for by name. If nothing parses it, that is an error and not a skip. */
export function markNamed(blob: Blob): Blob {
  named.add(blob);
  return blob;
}

export function isNamed(blob: Blob): boolean {
  return named.has(blob);
}
