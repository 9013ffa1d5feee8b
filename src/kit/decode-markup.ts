import type { Blob } from "../blob/blob.js";
import { asBuffer } from "../blob/bytes.js";
import { TextStream, textAsUtf8 } from "../blob/text/text-stream.js";
import type { Context } from "../core/context.js";

/** The standard says 1,024 bytes, but browsers also heed a declaration later in the head. */
const HEAD_BYTES = 16 * 1024;
const CHARSET = /charset\s*=\s*["']?([\w.:-]+)/i;
const XML_DECLARATION = /^\s*<\?xml\s[^>]{0,200}?encoding\s*=\s*["']([\w.:-]+)/;
const COMMENT_OR_META = /<!--[\s\S]*?(?:-->|$)|<meta\s[^<>]*/gi;

/** The text of an HTML or XML file, in the encoding that it declares. */
export async function decodeMarkup(blob: Blob, context: Context): Promise<string> {
  const bytes = await blob.bytes(context);
  return (await blob.withData(bytes).decode(context, declaredEncoding(bytes))).text;
}

/** The same in UTF-8, for a reader that decodes only the parts that it needs. */
export async function markupAsUtf8(blob: Blob, context: Context): Promise<Buffer> {
  const bytes = await blob.bytes(context);
  return await textAsUtf8(blob.withData(bytes), context, declaredEncoding(bytes));
}

/** The same in pieces, for a file of any size. */
export const markupStream = (blob: Blob, context: Context): TextStream =>
  new TextStream(blob, context, declaredEncoding);

/** What the XML declaration or a `meta` element among the first bytes says. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = asBuffer(bytes).toString("latin1", 0, HEAD_BYTES);
  const declared = head.trimStart().startsWith("<?xml") ? XML_DECLARATION.exec(head)?.[1] : undefined;
  const named = declared ?? metaCharset(head);
  // A declaration that can be read a byte at a time is not in a wide encoding.
  return /^(?:utf-?(?:16|32)|ucs|unicode)/i.test(named ?? "") ? undefined : named;
}

function metaCharset(head: string): string | undefined {
  for (const [tag] of head.matchAll(COMMENT_OR_META)) {
    if (tag.startsWith("<!") || /\sname\s*=/i.test(tag)) continue;
    const charset = CHARSET.exec(tag)?.[1];
    if (charset) return charset;
  }
  return undefined;
}
