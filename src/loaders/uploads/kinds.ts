import { hasMethod, isRecord } from "../../core/options.js";

/** What an application is handed: a `File` or web `Blob`, a `Response`, or a web or Node stream. */
export type Upload = File | globalThis.Blob | Response | ReadableStream | AsyncIterable<Uint8Array>;

// These go by shape, since frameworks and other realms bring their own copies of the classes.
export const isWebBlob = (value: unknown): value is globalThis.Blob =>
  hasMethod(value, "arrayBuffer") && hasMethod(value, "slice") && hasMethod(value, "stream");

export const isResponse = (value: unknown): value is Response =>
  hasMethod(value, "arrayBuffer") && isRecord(value) && typeof value.status === "number";

export const isWebStream = (value: unknown): value is ReadableStream => hasMethod(value, "getReader");

export function isUpload(value: unknown): value is Upload {
  return isWebBlob(value) || isResponse(value) || isWebStream(value) || Symbol.asyncIterator in Object(value);
}
