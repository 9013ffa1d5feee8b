import iconv from "iconv-lite";
import type { Address, Email } from "postal-mime";
import type { Metadata } from "../../core/metadata.js";

const HAS_ZONE = /:\d\d\s*(?:[+-]\d\d:?\d\d|[a-z]{1,5}\b)(?<![ap]m)|\b(?:GMT|UTC?)\b/i;

export const headerValue = ({ headers }: Email, name: string): string | undefined =>
  headers.find(({ key }) => key === name)?.value;

export function metadataOf(email: Email): Metadata {
  const fields = {
    subject: repairWindows1252(email.subject ?? ""),
    from: addresses(email.from && [email.from]).join(", "),
    to: addresses(email.to),
    cc: addresses(email.cc),
    bcc: addresses(email.bcc),
    reply_to: addresses(email.replyTo),
    date: isoDate(headerValue(email, "date") ?? ""),
    message_id: email.messageId ?? "",
    in_reply_to: email.inReplyTo ?? "",
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value.length > 0));
}

/** Node 20's TextDecoder, which postal-mime uses, gives control characters for Windows-1252's quotes and euro sign. */
export function repairWindows1252(text: string): string {
  return text.replace(/[\x80-\x9F]/g, (control) => iconv.decode(Buffer.from(control, "latin1"), "windows-1252"));
}

function addresses(list: Address[] = []): string[] {
  return list
    .flatMap((address) => address.group ?? address)
    .map(({ name, address }) => repairWindows1252(name && address ? `${name} <${address}>` : address || name))
    .filter(Boolean);
}

/** A date without a zone is taken as UTC, so that it does not follow the machine's. One that is no date stays. */
function isoDate(written: string): string {
  const date = new Date(HAS_ZONE.test(written) ? written : `${written} UTC`);
  return /\d:\d\d/.test(written) && !Number.isNaN(date.getTime()) ? date.toISOString() : written;
}
