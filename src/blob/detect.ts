import type { Context } from "../core/context.js";
import { once } from "../core/once.js";
import type { Blob } from "./blob.js";
import { extensionOf, typeOfName, UNKNOWN_TYPE, usefulContentType } from "./mime.js";
import { type OpenedBlob, readAhead } from "./read-ahead.js";
import { typeOfShebang } from "./shebang.js";
import { looksLikeText, typeOfSignature } from "./signature.js";
import { HTML_START, typeByServer } from "./web-type.js";

/** How much of a file its type is judged by. */
export const HEAD_BYTES = 8 * 1024;

const zipTypes = once(() => import("./zip-type.js"));

const MAILBOX_START = /^From \S+ .{0,40}\d:\d\d:\d\d.{0,40}\r?\n[\w-]+:/;

/**
 * Settles a blob's type: the one given, else its signature, else a web server's word, else its name,
 * else the store's word. The caller closes the result.
 */
export async function detectType(blob: Blob, context: Context): Promise<Omit<OpenedBlob, "head">> {
  if (blob.init.mimeType) return { blob, close: async () => {} };
  const opened = await readAhead(blob, HEAD_BYTES, context.signal);
  try {
    const head = opened.head.subarray(0, HEAD_BYTES);
    const mimeType = (await typeOfSignature(head, opened.blob.mimeType)) ?? typeWithoutSignature(opened.blob, head);
    if (mimeType !== "application/zip") return { blob: opened.blob.with({ mimeType }), close: opened.close };
    const { identifyZip } = await zipTypes();
    return { blob: await identifyZip(opened.blob, context), close: opened.close };
  } catch (error) {
    await opened.close();
    throw error;
  }
}

function typeWithoutSignature(blob: Blob, head: Buffer): string {
  const claimed = typeByServer(blob, head) ?? typeOfName(blob.name) ?? usefulContentType(blob.init.contentType);
  if (claimed) return claimed;
  // The "0" of LICENSE-2.0 and the "1" of syslog.1 are no extensions.
  const hasNoExtension = !/\D/.test(extensionOf(blob.name) ?? "");
  if (!hasNoExtension || !looksLikeText(head)) return UNKNOWN_TYPE;
  const start = head.toString("utf8");
  if (HTML_START.test(start)) return "text/html";
  return MAILBOX_START.test(start) ? "application/mbox" : (typeOfShebang(start) ?? "text/plain");
}
