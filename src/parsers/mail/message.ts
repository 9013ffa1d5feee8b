import PostalMime, { type Attachment, type Email } from "postal-mime";
import { warning } from "../../core/context.js";
import { codeOf, DocsluiceError, messageOf } from "../../core/errors.js";
import type { Document, Reading } from "../../model/document.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { attachmentName, type Member, type Members } from "../routing/members.js";
import { type ParsedMessage, readBody } from "./body.js";
import { headerValue, metadataOf, repairWindows1252 } from "./headers.js";
import type { MAIL } from "./options.js";
import { attachedImages, isPicture } from "./pictures.js";

const KNOWN_HEADER = /^(?:from|to|cc|subject|date|message-id|received|mime-version|content-type)$/;
const ENCRYPTED = /^\s*(?:multipart\/encrypted|application\/(?:x-)?pkcs7-mime(?!.*signed-data))/is;
const SIGNATURE = /^application\/(?:x-)?(?:pkcs7|pgp)-signature$/;
const FILE_PART = /^content-(?:disposition:\s*attachment|type:\s*(?!\s|text\/(?:plain|html)|multipart))/im;
/** What a saved page or an HTML body brings along for its look. */
const PAGE_RESOURCE = /css|javascript|font/;

/** Where a message is. */
interface MessagePlace {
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
  const subject = index === undefined ? "the message" : `the message at index ${index}`;
  let email: Email;
  let body: Reading | undefined;
  try {
    email = await parseMime(bytes, subject, source);
    body = messageReading(email, { source, index }, context, options);
  } catch (error) {
    if (index === undefined || !(error instanceof DocsluiceError)) throw error;
    context.fail(error);
    return;
  }
  if (body) yield body;

  const lastPart = unendedPart(email, bytes);
  // A file that stops within a line was cut, and is not passed off as whole.
  const cut = lastPart && !lastPart.endsWith("\n") && FILE_PART.test(lastPart) ? email.attachments.at(-1) : undefined;
  const whole = email.attachments.filter((attachment) => attachment !== cut);
  yield* attachmentDocuments(whole, { members, index }, context, options);
  if (lastPart === undefined) return;
  const loss = cut ? `The attachment ${toMember(cut).name} is cut short, and was left out.` : "It may be cut short.";
  context.warn(warning("MALFORMED", source, `${subject} ends inside one of its parts. ${loss}`));
}

export function messageReading(
  email: ParsedMessage,
  { source, index }: Omit<MessagePlace, "members">,
  context: ParseContext,
  options: OptionsOf<typeof MAIL>,
): Reading | undefined {
  const { attachments = true, quotes = true } = options.mail ?? {};
  const metadata = metadataOf(email);
  if (index !== undefined) metadata.message_index = index;
  const body = readBody(email, { source, metadata, quotes }, context);
  const images = context.images && attachments ? attachedImages(email.attachments, email.html) : [];
  const { facts = [] } = email;
  return facts.length + images.length > 0 ? { blocks: [...facts, ...(body?.blocks ?? []), ...images], metadata } : body;
}

export async function* attachmentDocuments(
  attachments: Attachment[],
  { members, index }: Omit<MessagePlace, "source">,
  context: ParseContext,
  options: OptionsOf<typeof MAIL>,
): AsyncGenerator<Document> {
  for (const attachment of options.mail?.attachments === false ? [] : attachments) {
    if (isAccessory(attachment)) continue;
    const member = toMember(attachment, index);
    yield* members.parse(context.images && isPicture(attachment) ? { ...member, embedded: true } : member);
  }
}

const isAccessory = ({ mimeType, related }: Attachment): boolean =>
  SIGNATURE.test(mimeType) || (related === true && PAGE_RESOURCE.test(mimeType));

export async function parseMime(bytes: Buffer, subject: string, source: string): Promise<Email> {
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
  if (ENCRYPTED.test(headerValue(email, "content-type") ?? "")) throw encryptedMessage(subject, source);
  return email;
}

export function encryptedMessage(subject: string, source: string): DocsluiceError {
  const detail = `${subject} is encrypted. Save a decrypted copy from your mail program.`;
  return new DocsluiceError("ENCRYPTED", detail, { source });
}

/** The last part of a message that lacks its closing boundary. */
function unendedPart(email: Email, bytes: Buffer): string | undefined {
  const type = headerValue(email, "content-type") ?? "";
  const [, quoted, bare] = /;\s*boundary=(?:"([^"\\]+)"|([^\s;"]+))/i.exec(type) ?? [];
  const boundary = /^\s*multipart\//i.test(type) ? (quoted ?? bare) : undefined;
  if (boundary === undefined || bytes.lastIndexOf(`--${boundary}--`) !== -1) return undefined;
  return bytes.toString("latin1", Math.max(0, bytes.lastIndexOf(`--${boundary}`)));
}

function toMember({ filename, mimeType, content, related, contentId }: Attachment, index?: number): Member {
  // The reports in a bounce are text.
  const contentType = /^message\/(?!rfc822)/.test(mimeType) ? "text/plain" : mimeType;
  return {
    name: attachmentName(repairWindows1252(filename ?? ""), contentType, index),
    contentType,
    attached: true,
    content: typeof content === "string" ? Buffer.from(content) : new Uint8Array(content),
    embedded: mimeType.startsWith("image/") && (related || contentId !== undefined),
  };
}
