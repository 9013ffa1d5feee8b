import { isUtf8 } from "node:buffer";
import { codePageOfLocale, decodeCodePage, UTF16, WESTERN } from "../../kit/office/code-pages.js";

/** The ids of the properties that are read (MS-OXPROPS). */
export const PROPERTY = {
  messageClass: 0x001a,
  subject: 0x0037,
  sent: 0x0039,
  authorName: 0x0042,
  start: 0x0060,
  end: 0x0061,
  authorAddress: 0x0065,
  headers: 0x007d,
  recipientKind: 0x0c15,
  senderName: 0x0c1a,
  senderAddress: 0x0c1f,
  shownBcc: 0x0e02,
  shownCc: 0x0e03,
  shownTo: 0x0e04,
  delivered: 0x0e06,
  text: 0x1000,
  rtf: 0x1009,
  html: 0x1013,
  messageId: 0x1035,
  inReplyTo: 0x1042,
  name: 0x3001,
  address: 0x3003,
  content: 0x3701,
  shortFileName: 0x3704,
  fileName: 0x3707,
  contentType: 0x370e,
  contentId: 0x3712,
  smtpAddress: 0x39fe,
  internetCodePage: 0x3fde,
  locale: 0x3ff1,
  codePage: 0x3ffd,
  senderSmtp: 0x5d01,
  authorSmtp: 0x5d02,
};

export const VALUE_TYPE = { integer: 0x03, object: 0x0d, narrow: 0x1e, wide: 0x1f, time: 0x40, binary: 0x102 };
/** Ids from here up stand for properties that are known by a name. */
export const FIRST_NAMED_ID = 0x8000;
const UTF8 = 65001;
/** Code pages up to this one are those of Windows itself, so a text is stored in them as it is sent. */
const LAST_WINDOWS_PAGE = 1258;
/** Windows counts tenths of a microsecond since 1601. */
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;
/** Outlook stores the year 4501 for "none". */
const LAST_REAL_TIME = Date.UTC(4000, 0);
/** The code page that Windows stores a text in, by the one that mail is sent in. */
const STORED_AS: Readonly<Record<number, number>> = {
  20866: 1251,
  21866: 1251,
  28592: 1250,
  28595: 1251,
  28597: 1253,
  28599: 1254,
  50220: 932,
  50221: 932,
  50222: 932,
  51932: 932,
  51949: 949,
};

/** The properties of a message, a recipient or an attachment. Both .msg and winmail.dat are made of these. */
export class MapiProperties {
  readonly #values = new Map<number, { type: number; read: () => Buffer | undefined }>();

  /** A recipient or an attachment is in the code page of its message. */
  constructor(private readonly message?: MapiProperties) {}

  set(id: number, type: number, read: () => Buffer | undefined): void {
    this.#values.set(id, { type, read });
  }

  bytes(id: number): Buffer | undefined {
    return this.#values.get(id)?.read();
  }

  integer(id: number): number | undefined {
    return this.#values.get(id)?.type === VALUE_TYPE.integer ? this.bytes(id)?.readUInt32LE() : undefined;
  }

  /** As ISO 8601. */
  time(id: number): string | undefined {
    const bytes = this.#values.get(id)?.type === VALUE_TYPE.time ? this.bytes(id) : undefined;
    const time = Number((bytes?.readBigUInt64LE() ?? 0n) / 10_000n) - MS_FROM_1601_TO_1970;
    return time > -MS_FROM_1601_TO_1970 && time < LAST_REAL_TIME ? new Date(time).toISOString() : undefined;
  }

  /** The first of these that has any text. */
  text(...ids: number[]): string {
    return ids.map((id) => this.#text(id)).find(Boolean) ?? "";
  }

  #text(id: number): string {
    const { type, read } = this.#values.get(id) ?? {};
    const bytes = type === VALUE_TYPE.time || type === VALUE_TYPE.integer ? undefined : read?.();
    if (!bytes) return "";
    const text = type === VALUE_TYPE.wide ? bytes.toString("utf16le") : this.#decode(bytes, type === VALUE_TYPE.binary);
    return text.replaceAll("\0", "");
  }

  /** HTML is kept as bytes, just as it was sent. */
  #decode(bytes: Buffer, isAsSent: boolean): string {
    const message = this.message ?? this;
    const sentIn = message.integer(PROPERTY.internetCodePage) ?? WESTERN;
    if (sentIn === UTF8 && isUtf8(bytes)) return bytes.toString();
    if (isAsSent && sentIn !== UTF8) return decodeCodePage(bytes, sentIn);
    const ofMail =
      STORED_AS[sentIn] ?? (sentIn <= LAST_WINDOWS_PAGE && sentIn !== WESTERN && sentIn !== UTF16 ? sentIn : undefined);
    const stated = message.integer(PROPERTY.codePage);
    const codePage = stated === UTF16 ? undefined : stated;
    return decodeCodePage(bytes, codePage || ofMail || codePageOfLocale(message.integer(PROPERTY.locale) ?? 0));
  }
}

export interface MapiMessage {
  properties: MapiProperties;
  recipients: MapiProperties[];
  attachments: MapiProperties[];
  /** The id that this file gives to a property that is known by a name. */
  idOfName(name: number): number | undefined;
}
