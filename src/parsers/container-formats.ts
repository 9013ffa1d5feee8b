import { rule } from "../core/options.js";
import { FORMAT_RULE, type Format, type RichTextOptions } from "./format.js";

export interface AttachmentOptions extends RichTextOptions {
  /** Whether attachments are loaded too. Default: true. */
  attachments?: boolean;
}

export interface ContainerFormatOptions extends RichTextOptions {
  mail?: AttachmentOptions;
  evernote?: AttachmentOptions;
}

const ATTACHMENT_GROUP = rule.group({ attachments: rule.boolean("load attachments too (on)"), format: FORMAT_RULE });

/** Formats that hold other files. */
export const CONTAINER_FORMATS: Format<ContainerFormatOptions>[] = [
  {
    name: "mail",
    types: ["message/rfc822"],
    version: 1,
    rules: { mail: ATTACHMENT_GROUP },
    load: async () => (await import("./mail/mail.js")).parseMail,
  },
  {
    name: "mbox",
    types: ["application/mbox"],
    version: 1,
    load: async () => (await import("./mail/mbox.js")).parseMbox,
  },
  {
    name: "evernote",
    types: ["application/enex+xml"],
    version: 1,
    rules: { evernote: ATTACHMENT_GROUP },
    load: async () => (await import("./evernote/evernote.js")).parseEvernote,
  },
  {
    name: "zip",
    types: ["application/zip"],
    version: 1,
    load: async () => (await import("./archive/zip.js")).parseZip,
  },
  {
    name: "tar",
    types: ["application/x-tar"],
    version: 1,
    load: async () => (await import("./archive/tar.js")).parseTar,
  },
  {
    name: "gzip",
    types: ["application/gzip"],
    version: 1,
    load: async () => (await import("./archive/gzip.js")).parseGzip,
  },
];
