import PostalMime, { type Attachment, type Email } from "postal-mime";
import { codeOf, DocsluiceError, messageOf } from "../../core/errors.js";
import { normalizeLineEnds } from "../../core/text.js";
import type { BlockInit } from "../../model/blocks.js";
import { showsText } from "../../model/flatten.js";
import { plainReading } from "../../model/verbatim.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { WebPage } from "../html/html.js";
import { attachmentName, type Member, type Members } from "../routing/members.js";
import { headerOf, metadataOf, repair } from "./headers.js";
import type { MAIL } from "./options.js";

const KNOWN_HEADER = /^(?:from|to|cc|subject|date|message-id|received|mime-version|content-type)$/;
const ENCRYPTED = /^\s*(?:multipart\/encrypted|application\/(?:x-)?pkcs7-mime(?!.*signed-data))/is;
const SIGNATURE = /^application\/(?:x-)?(?:pkcs7|pgp)-signature$/;
/** What a saved page or an HTML body brings along for its look. */
const PAGE_RESOURCE = /css|javascript|font/;

/** Where a message is. */
export interface MessagePlace {
  source: string;
  members: Members;
  /** Its position in a mailbox. */
  index?: number;
}

/** A message's document, and then those of its attachments. */
export async function* readMessage(
  bytes: Buffer,
  { source, members, index }: MessagePlace,
  context: ParseContext,
  options: OptionsOf<typeof MAIL>,
): AsyncGenerator<ReaderOutput> {
  const { attachments = true } = options.mail ?? {};
  const subject = index === undefined ? "the message" : `the message at index ${index}`;
  let email: Email;
  let blocks: BlockInit[];
  try {
    email = await parseMime(bytes, subject, source);
    blocks = email.html ? new WebPage(repair(email.html), { source, limits: context.limits }).blocks() : [];
  } catch (error) {
    if (index === undefined || !(error instanceof DocsluiceError)) throw error;
    context.fail(error);
    return;
  }
  const metadata = metadataOf(email);
  if (index !== undefined) metadata.message_index = index;
  const plain = normalizeLineEnds(repair(email.text ?? "")).trim() || String(metadata.subject ?? "");
  // The HTML is what the reader saw, and has the structure. The plain part beside it is often a stub.
  if (showsText(blocks)) yield { blocks, metadata };
  else if (plain) yield plainReading(plain, metadata, context);

  const isWhole = hasLastBoundary(email, bytes);
  // The part that was cut is not passed off as a whole file.
  for (const attachment of attachments ? email.attachments.slice(0, isWhole ? undefined : -1) : []) {
    if (SIGNATURE.test(attachment.mimeType) || (attachment.related && PAGE_RESOURCE.test(attachment.mimeType)))
      continue;
    yield* members.parse(toMember(attachment, index));
  }
  if (!isWhole) {
    context.fail(
      new DocsluiceError("MALFORMED", `${subject} ends inside one of its parts. It may be cut short.`, { source }),
    );
  }
}

async function parseMime(bytes: Buffer, subject: string, source: string): Promise<Email> {
  let email: Email;
  try {
    // A forwarded message is a member like any other, under the same limit of nesting.
    email = await PostalMime.parse(bytes, { forceRfc822Attachments: true });
  } catch (cause) {
    const code = codeOf(cause)?.startsWith("EMAX") ? "LIMIT_EXCEEDED" : "MALFORMED";
    throw new DocsluiceError(code, `${subject} cannot be read: ${messageOf(cause)}.`, { source, cause });
  }
  if (!email.headers.some(({ key }) => KNOWN_HEADER.test(key))) {
    throw new DocsluiceError("MALFORMED", `${subject} has no mail headers, such as From or Subject.`, { source });
  }
  if (ENCRYPTED.test(headerOf(email, "content-type") ?? "")) {
    const detail = `${subject} is encrypted. Save a decrypted copy from your mail program.`;
    throw new DocsluiceError("ENCRYPTED", detail, { source });
  }
  return email;
}

function hasLastBoundary(email: Email, bytes: Buffer): boolean {
  const type = headerOf(email, "content-type") ?? "";
  const [, quoted, bare] = /;\s*boundary=(?:"([^"\\]+)"|([^\s;"]+))/i.exec(type) ?? [];
  const boundary = /^\s*multipart\//i.test(type) ? (quoted ?? bare) : undefined;
  return boundary === undefined || bytes.lastIndexOf(`--${boundary}--`) !== -1;
}

function toMember({ filename, mimeType, content, related, contentId }: Attachment, index?: number): Member {
  // The reports in a bounce are text.
  const contentType = /^message\/(?!rfc822)/.test(mimeType) ? "text/plain" : mimeType;
  return {
    name: attachmentName(repair(filename ?? ""), contentType, index),
    contentType,
    content: typeof content === "string" ? Buffer.from(content) : new Uint8Array(content),
    embedded: mimeType.startsWith("image/") && (related || contentId !== undefined),
  };
}
