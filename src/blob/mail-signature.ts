const MAILBOX_START = /^From \S+ .{0,40}\d:\d\d:\d\d.{0,40}\r?\n[\w-]+:/;
const HEADER_OR_FOLD = /^(?:[!-9;-~]+:|[ \t])/;
/** A memo may start with From, To and Subject too, but names no address and was never delivered. */
const SENDER = /^(?:from|return-path|delivered-to):.*(?:\n[ \t].*)?@/im;
const MAIL_HEADER =
  /^(?:from|to|subject|date|message-id|mime-version|received|return-path|delivered-to|dkim-signature)(?=:)/gim;
const MIN_MAIL_HEADERS = 3;

/** A Maildir names a message by the time and the host, whose ".org" or ".pl" is no extension. */
export const isMaildirName = (name = ""): boolean => /^\d{9,}[._]/.test(name);

/** The type of a mailbox or a message that starts with this text. */
export function typeOfMail(start: string): string | undefined {
  if (MAILBOX_START.test(start)) return "application/mbox";
  const [block = ""] = start
    .replace(/^\uFEFF/, "")
    .replaceAll("\r\n", "\n")
    .split("\n\n", 1);
  // The last line may have been cut off.
  if (
    !block
      .split("\n")
      .slice(0, -1)
      .every((line) => HEADER_OR_FOLD.test(line))
  )
    return undefined;
  const known = new Set(block.toLowerCase().match(MAIL_HEADER));
  return known.size >= MIN_MAIL_HEADERS && SENDER.test(block) ? "message/rfc822" : undefined;
}
