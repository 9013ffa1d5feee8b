import PostalMime, { type Attachment } from "postal-mime";
import type { Blob } from "../../blob/blob.js";
import { asBuffer } from "../../blob/bytes.js";
import { typeOfName, UNKNOWN_TYPE } from "../../blob/mime.js";
import { isCompoundFile, openCompoundFile } from "../../kit/compound/compound-file.js";
import { explainOverrun } from "../../kit/compound/damage.js";
import { typeOfCompoundFile } from "../../kit/compound/kinds.js";
import { optionalPart } from "../../kit/compound/optional.js";
import { OfficeFile } from "../../kit/office/file.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { compoundReader } from "../legacy-office/legacy-office.js";
import { attachmentDocuments, encryptedMessage, messageReading, type ParsedMessage, parseMime } from "../mail/mail.js";
import { Members } from "../routing/members.js";
import { readRtf, unwrapRtf } from "../rtf/rtf.js";
import { decompressRtf } from "./compressed-rtf.js";
import { envelopeOf, factsOf } from "./envelope.js";
import { readMsg } from "./msg.js";
import { MSG_TYPE, type OUTLOOK } from "./options.js";
import { type MapiMessage, type MapiProperties, PROPERTY } from "./properties.js";
import { isTnef, readTnef } from "./tnef.js";

type OutlookOptions = OptionsOf<typeof OUTLOOK>;

/** The id of S/MIME's "enveloped data", near the start of an encrypted message. */
const ENVELOPED = Buffer.from("2a864886f70d010703", "hex");

const parseMsg = compoundReader<OutlookOptions>(MSG_TYPE, (root, file, { blob, context, options }) =>
  readItem(readMsg(root, file.source), blob, context, options, true),
);

export async function* parseOutlook(
  given: Blob,
  context: ParseContext,
  options: OutlookOptions,
): AsyncGenerator<ReaderOutput> {
  const bytes = asBuffer(await given.bytes(context));
  const blob = given.withData(bytes);
  if (!isTnef(bytes)) return yield* parseMsg(blob, context, options);
  try {
    yield* readItem(readTnef(bytes, blob.source), blob, context, options, false);
  } catch (error) {
    throw explainOverrun(error, blob.source);
  }
}

/** A winmail.dat is not whole: without a body, it only carries the attachments of the message around it. */
async function* readItem(
  message: MapiMessage,
  blob: Blob,
  context: ParseContext,
  options: OutlookOptions,
  isWhole: boolean,
): AsyncGenerator<ReaderOutput> {
  const { source } = blob;
  const file = new OfficeFile(source, context);
  const headers = message.properties.text(PROPERTY.headers).replace(/^Microsoft Mail Internet Headers.*\s*/, "");
  const sent = headers
    ? await PostalMime.parse(headers.split(/\n\s*\n/, 1)[0] as string).catch(() => undefined)
    : undefined;
  const attachments = message.attachments.flatMap(
    (attachment) => optionalPart(file, "an attachment", () => toAttachment(attachment, file)) ?? [],
  );
  const content = (await signedContent(message, attachments, source)) ?? { ...messageBody(message, file), attachments };
  const email: ParsedMessage = { ...envelopeOf(message, sent), ...content, facts: factsOf(message) };
  const hasBody = email.html || email.text?.trim() || email.blocks?.length;
  const reading = hasBody || isWhole ? messageReading(email, { source }, context, options) : undefined;
  if (reading) yield reading;
  else if (email.attachments.length === 0) file.warn("NO_TEXT", "has no text.");
  yield* attachmentDocuments(email.attachments, { members: new Members(blob, context) }, context, options);
}

function messageBody({ properties }: MapiMessage, file: OfficeFile): Partial<ParsedMessage> {
  const [text, html] = [properties.text(PROPERTY.text), properties.text(PROPERTY.html)];
  const packed = html ? undefined : properties.bytes(PROPERTY.rtf);
  if (!packed?.length) return { text, html };
  const rich = optionalPart(file, "its formatting", (): Partial<ParsedMessage> => {
    const rtf = decompressRtf(packed, file.source);
    return unwrapRtf(rtf, file) ?? { blocks: readRtf(rtf, file).blocks };
  });
  return { ...rich, text: text || rich?.text };
}

/** Outlook keeps a signed or encrypted message just as it came, as the only attachment. */
async function signedContent({ properties }: MapiMessage, attachments: Attachment[], source: string) {
  const [only] = attachments;
  if (!only || attachments.length > 1 || !/\.SMIME/i.test(properties.text(PROPERTY.messageClass))) return undefined;
  const bytes = asBuffer(only.content as Uint8Array);
  if (bytes.subarray(0, 32).includes(ENVELOPED)) throw encryptedMessage("the message", source);
  if (only.mimeType !== "multipart/signed") return undefined;
  const { html, text, attachments: inner } = await parseMime(bytes, "the message", source);
  return { html, text, attachments: inner };
}

function toAttachment(properties: MapiProperties, file: OfficeFile): Attachment | undefined {
  const name = properties.text(PROPERTY.fileName, PROPERTY.name, PROPERTY.shortFileName);
  const content = properties.bytes(PROPERTY.content);
  if (!content) {
    file.warn("UNSUPPORTED_TYPE", `skipped: the attachment "${name}" is only a link to a file.`);
    return undefined;
  }
  const isMessage =
    isTnef(content) ||
    (isCompoundFile(content) && typeOfCompoundFile(openCompoundFile(content, file.source)) === MSG_TYPE);
  return {
    // An attached message is named by its subject.
    filename: isMessage ? `${name.replace(/\.msg$/i, "").replace(/[/\\]/g, " ") || "message"}.msg` : name,
    mimeType: properties.text(PROPERTY.contentType).toLowerCase() || (typeOfName(name) ?? UNKNOWN_TYPE),
    contentId: properties.text(PROPERTY.contentId) || undefined,
    disposition: "attachment",
    content,
  };
}
