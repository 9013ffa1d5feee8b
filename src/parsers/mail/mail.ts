import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { Members } from "../routing/members.js";
import { readMessage } from "./message.js";
import type { MAIL } from "./options.js";

// For Outlook's messages.
export type { ParsedMessage } from "./body.js";
export { attachmentDocuments, encryptedMessage, messageReading, parseMime } from "./message.js";
// For a mailbox.
export { readMessage };

/** Blank lines, or a mailbox's separator, that a program left before the headers. */
const BEFORE_HEADERS = /^\s*(?:From [^\n]*\n)?/;
/** A separator is one line, and mail allows a line 1,000 bytes. */
const HEAD_BYTES = 1024;

export async function* parseMail(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof MAIL>,
): AsyncGenerator<ReaderOutput> {
  let bytes = asBuffer(await blob.bytes(context));
  // Each part names its own charset, unless an editor has saved the whole with a byte-order mark.
  if (/^(?:\xEF\xBB\xBF|\xFF\xFE|\xFE\xFF)/.test(bytes.toString("latin1", 0, 3))) {
    bytes = bytes[0] === 0xef ? bytes.subarray(3) : Buffer.from(await blob.withData(bytes).text(context));
  }
  bytes = bytes.subarray(BEFORE_HEADERS.exec(bytes.toString("latin1", 0, HEAD_BYTES))?.[0].length);
  if (bytes.length === 0) return;
  yield* readMessage(bytes, { source: blob.source, members: new Members(blob, context) }, context, options);
}
