import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { DocsluiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { readMessage } from "../mail/mail.js";
import { Members } from "../routing/members.js";
import type { MBOX } from "./options.js";

/**
 * A line of "From", mostly with a sender and a time, and then a header. Not every program escapes
 * the lines of a body that start with "From", so the word alone is not enough.
 */
const SEPARATOR =
  /\nFrom (?:[^\n]{0,300}\d:\d\d(?::\d\d|[^\n]{1,10}\d{4})[^\n]{0,60}|(?:-|MAILER-DAEMON|[^\s@]{1,150}@\S{1,150})? ?\r?)\n(?=[\w-]{1,80}:)/g;
/** The most that a separator can span. This much of a chunk is looked at again with the next. */
const SEPARATOR_LENGTH = 512;

export async function* parseMbox(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof MBOX>,
): AsyncGenerator<ReaderOutput> {
  const members = new Members(blob, context);
  let index = -1;
  for await (const message of splitMailbox(blob, context)) {
    if (index >= 0) {
      const bytes = Buffer.from(message.replace(/\n>(>*From )/g, "\n$1"), "latin1");
      yield* readMessage(bytes, { source: blob.source, members, index }, context, options);
    } else if (/\S/.test(message)) {
      const detail = 'it does not start with a "From " line. If it is one message, set fileType: "eml".';
      context.fail(new DocsluiceError("MALFORMED", detail, { source: blob.source }));
    }
    index++;
  }
}

/** What stands before the first separator, and then each message, with a character for each byte. */
async function* splitMailbox(blob: Blob, { signal, limits }: ParseContext): AsyncGenerator<string> {
  let message = "";
  let unsearched = "\n";
  let isFirst = true;
  for await (const chunk of blob.stream({ signal })) {
    const latin = asBuffer(chunk).toString("latin1");
    const text = unsearched + (isFirst ? latin.replace(/^\xEF\xBB\xBF/, "") : latin);
    isFirst = false;
    let start = 0;
    for (const { 0: separator, index } of text.matchAll(SEPARATOR)) {
      yield message + text.slice(start, index);
      message = "";
      start = index + separator.length;
    }
    const searched = Math.max(start, text.length - SEPARATOR_LENGTH);
    message += text.slice(start, searched);
    unsearched = text.slice(searched);
    if (message.length > limits.maxBlobBytes) {
      throw limitExceeded(blob.source, "the size of one message", "maxBlobBytes", limits);
    }
  }
  yield message + unsearched;
}
