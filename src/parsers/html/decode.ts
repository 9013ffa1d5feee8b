import type { Blob } from "../../blob/blob.js";
import { HEAD_BYTES } from "../../blob/detect.js";
import { looksLikeText } from "../../blob/signature.js";
import { type Context, warning } from "../../core/context.js";
import { codeOf } from "../../core/errors.js";
import { markupAsUtf8 } from "../../kit/decode-markup.js";

/** A page's text, in UTF-8. As in a browser, a bad byte costs only itself, unless `encodingErrors` says otherwise. */
export async function decodePage(given: Blob, context: Context): Promise<Buffer> {
  const bytes = await given.bytes(context);
  const blob = given.withData(bytes);
  try {
    return await markupAsUtf8(blob, context);
  } catch (error) {
    const isStray = codeOf(error) === "DECODE_FAILED" && looksLikeText(bytes.subarray(0, HEAD_BYTES));
    if (!isStray || blob.init.encodingErrors) throw error;
  }
  // The first try has given any warning about the encoding.
  const html = await markupAsUtf8(blob.with({ encodingErrors: "replace" }), { ...context, warn() {} });
  const detail =
    "has bytes that are not valid in its encoding, which were replaced by U+FFFD. " +
    'Set encoding if the text looks wrong, or encodingErrors to "strict" to refuse such a page.';
  context.warn(warning("BYTES_REPLACED", blob.source, detail));
  return html;
}
