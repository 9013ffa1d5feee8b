import { canonicalType } from "./mime.js";
import { typeOfBareStream, typeOfOfficeXml } from "./office-signature.js";
import { unicodeEncodingOf } from "./text/unicode.js";

/** Text may hold the odd control character; random bytes hold one in ten. */
const MAX_CONTROL_SHARE = 0.02;
/** Readers accept this much junk, such as a byte-order mark or HTTP headers, before a PDF's header. */
const PDF_HEADER_WINDOW = 1024;
const COMPOUND_FILE = "application/x-cfb";

/** The type that a file's first bytes prove, if any. `claimed` is what its name or store says. */
export async function typeOfSignature(head: Buffer, claimed: string | undefined): Promise<string | undefined> {
  const start = head.toString("latin1", 0, PDF_HEADER_WINDOW);
  if (/^(?:\xEF\xBB\xBF)?\s*%PDF-\d/.test(start)) return "application/pdf";
  if (start.startsWith("PK\x03\x04") || start.startsWith("PK\x05\x06")) return "application/zip";
  if (start.startsWith("\x1F\x8B\x08")) return "application/gzip";
  if (start.startsWith("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1")) return COMPOUND_FILE;
  if (start.startsWith("ustar\0", 257) || start.startsWith("ustar  \0", 257)) return "application/x-tar";
  if (start.startsWith("{\\rtf")) return "application/rtf";
  if (start.startsWith("\x78\x9F\x3E\x22")) return "application/vnd.ms-tnef";
  const office = typeOfBareStream(head) ?? typeOfOfficeXml(head);
  if (office) return office;
  // Many signatures are two or three letters, which text can start with too.
  if (looksLikeText(head)) return undefined;
  if (claimed === "application/pdf" && start.includes("%PDF-")) return claimed;
  const { fileTypeFromBuffer } = await import("file-type");
  const found = await fileTypeFromBuffer(head).catch(() => undefined);
  return found && canonicalType(found.mime);
}

export function looksLikeText(head: Uint8Array): boolean {
  if (unicodeEncodingOf(head)) return true;
  let controls = 0;
  for (let at = 0; at < head.length; at++) {
    const byte = head[at] as number;
    // Bell to carriage return, end of file and escape are at home in text.
    if (byte < 0x07 || (byte > 0x0d && byte < 0x20 && byte !== 0x1a && byte !== 0x1b)) controls++;
  }
  return controls <= head.length * MAX_CONTROL_SHARE;
}

/** Stricter, for a file that nobody has said is text: many binary formats start with words and a few NULs. */
export const isPlainText = (head: Uint8Array): boolean =>
  looksLikeText(head) && (!head.includes(0) || unicodeEncodingOf(head) !== undefined);
