import type { Email, Mailbox } from "postal-mime";
import type { BlockInit } from "../../model/blocks.js";
import { type MapiMessage, type MapiProperties, PROPERTY } from "./properties.js";

const RECIPIENT = { to: 1, cc: 2, bcc: 3 };
/** What an appointment or a contact says, by a property's name or by its id. */
const FACTS: { label: string; name?: number; id?: number }[] = [
  { label: "Start", name: 0x820d, id: PROPERTY.start },
  { label: "End", name: 0x820e, id: PROPERTY.end },
  { label: "Location", name: 0x8208 },
  { label: "Due", name: 0x8105 },
  { label: "Company", id: 0x3a16 },
  { label: "Department", id: 0x3a18 },
  { label: "Job title", id: 0x3a17 },
  { label: "Email", name: 0x8084 },
  { label: "Business phone", id: 0x3a08 },
  { label: "Home phone", id: 0x3a09 },
  { label: "Mobile phone", id: 0x3a1c },
  { label: "Address", id: 0x3a15 },
];
const HAS_FACTS = /^IPM\.(?:Appointment|Schedule|Contact|Task)/i;

/** Inside a company, an address is a path in its directory, which means nothing outside. */
const isInternetAddress = (address: string): boolean => address.includes("@") && !address.startsWith("/");

function mailbox(properties: MapiProperties, nameId: number, addressIds: number[]): Mailbox {
  const address = addressIds.map((id) => properties.text(id).trim()).find(isInternetAddress) ?? "";
  const name = properties.text(nameId).replace(/^'(.*)'$/, "$1");
  return { name: name === address ? "" : name, address };
}

/** Who wrote to whom, and when. `sent` is the headers that the message came with, if it came by mail. */
export function envelopeOf({ properties, recipients }: MapiMessage, sent: Partial<Email> = {}): Email {
  const author = mailbox(properties, PROPERTY.authorName, [PROPERTY.authorSmtp, PROPERTY.authorAddress]);
  const sender = mailbox(properties, PROPERTY.senderName, [PROPERTY.senderSmtp, PROPERTY.senderAddress]);
  // The sender is another person when one writes on another's behalf.
  const froms = [author, sent.from, author.name === sender.name || !author.name ? sender : undefined];
  const listed = (kind: keyof typeof RECIPIENT, shown: number): Email["to"] => {
    const own = recipients
      .filter((one) => ((one.integer(PROPERTY.recipientKind) ?? RECIPIENT.to) & 15) === RECIPIENT[kind])
      .map((one) => mailbox(one, PROPERTY.name, [PROPERTY.smtpAddress, PROPERTY.address]));
    if (own.length > 0 && own.every(({ address }) => address)) return own;
    const names = properties.text(shown).split(";");
    return sent[kind] ?? (own.length > 0 ? own : names.map((name) => ({ name: name.trim(), address: "" })));
  };
  const date =
    sent.headers?.find(({ key }) => key === "date")?.value ??
    properties.time(PROPERTY.sent) ??
    properties.time(PROPERTY.delivered);
  return {
    headers: date ? [{ key: "date", originalKey: "Date", value: date }] : [],
    headerLines: [],
    attachments: [],
    subject: properties.text(PROPERTY.subject) || sent.subject,
    from: froms.find((from) => from?.address) ?? froms.find((from) => from?.name),
    to: listed("to", PROPERTY.shownTo),
    cc: listed("cc", PROPERTY.shownCc),
    bcc: listed("bcc", PROPERTY.shownBcc),
    replyTo: sent.replyTo,
    messageId: properties.text(PROPERTY.messageId) || sent.messageId,
    inReplyTo: properties.text(PROPERTY.inReplyTo) || sent.inReplyTo,
  };
}

export function factsOf({ properties, idOfName }: MapiMessage): BlockInit[] {
  if (!HAS_FACTS.test(properties.text(PROPERTY.messageClass))) return [];
  const lines = FACTS.flatMap(({ label, name, id }) => {
    const ids = [name && idOfName(name), id].flatMap((one) => one || []);
    const value = ids.map((one) => properties.time(one)).find(Boolean) ?? properties.text(...ids);
    return value.trim() ? `${label}: ${value.trim().replace(/\s*\n\s*/g, ", ")}` : [];
  });
  return lines.length > 0 ? [{ type: "paragraph", text: lines.join("\n") }] : [];
}
