import type { Context } from "../core/context.js";
import { once } from "../core/once.js";
import type { Blob } from "./blob.js";
import { isMaildirName, typeOfMail } from "./mail-signature.js";
import { extensionOf, TEXT_TYPE, typeOfName, UNKNOWN_TYPE, usefulContentType } from "./mime.js";
import { type OpenedBlob, readAhead } from "./read-ahead.js";
import { typeOfShebang } from "./shebang.js";
import { isPlainText, looksLikeText, typeOfSignature } from "./signature.js";
import { isNameOfText, startsAsNameOfText } from "./text-names.js";
import { HTML_START, typeByServer } from "./web-type.js";

/** How much of a file its type is judged by. */
export const HEAD_BYTES = 8 * 1024;

const zipTypes = once(() => import("./zip-type.js"));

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
  const { name } = blob;
  const named = typeByServer(blob, head) ?? typeOfName(name);
  const stated = usefulContentType(blob.init.contentType);
  const mayBeMail = isMaildirName(name) || (!named && (stated ?? "text/plain") === "text/plain");
  const mail = mayBeMail ? typeOfMail(head.toString("utf8")) : undefined;
  if (mail) return mail;
  const claimed = named ?? stated;
  if (claimed && TEXT_TYPE.test(claimed)) return claimed;
  if ((isNameOfText(name) || (!claimed && startsAsNameOfText(name))) && isPlainText(head)) return "text/plain";
  if (claimed) return claimed;
  // The "0" of LICENSE-2.0 and the "1" of syslog.1 are no extensions.
  const hasNoExtension = !/\D/.test(extensionOf(name) ?? "");
  if (!hasNoExtension || !looksLikeText(head)) return UNKNOWN_TYPE;
  const start = head.toString("utf8");
  return HTML_START.test(start) ? "text/html" : (typeOfShebang(start) ?? "text/plain");
}
