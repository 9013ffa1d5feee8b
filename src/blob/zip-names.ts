import { isUtf8 } from "node:buffer";
import type { Context } from "../core/context.js";
import { Blob } from "./blob.js";

/** Western names have an accented letter here and there; other scripts read as runs of them, or as box drawing. */
const NOT_WESTERN = /[^\0-\x7F\p{Script=Latin}°§´]|[^\0-\x7F]{3}|\p{Ll}(?![A-Z])\p{Lu}/u;
const SEPARATOR = "\n";

/** Member names. Old tools write them in the system's code page and do not say which, so all are judged together. */
export async function decodeNames(names: Buffer[], context: Context): Promise<string[]> {
  const legacy = names.filter((name) => !isUtf8(name));
  if (legacy.length === 0) return names.map((name) => name.toString());
  const { default: iconv } = await import("iconv-lite");
  const sample = Buffer.concat(legacy.flatMap((name) => [name, Buffer.from(SEPARATOR)]));
  const western = ["cp850", "windows-1252"].find((encoding) => !NOT_WESTERN.test(iconv.decode(sample, encoding)));
  const detected = western ?? (await detectEncoding(sample, context));
  const encoding = iconv.encodingExists(detected) ? detected : "cp437";
  return names.map((name) => (isUtf8(name) ? name.toString() : iconv.decode(name, encoding)));
}

async function detectEncoding(sample: Buffer, context: Context): Promise<string> {
  try {
    return (await Blob.fromData(sample).decode({ ...context, warn() {} })).encoding;
  } catch {
    context.signal?.throwIfAborted();
    // The standard's own code page, in which every byte is a character.
    return "cp437";
  }
}
