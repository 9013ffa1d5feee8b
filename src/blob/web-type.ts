import { DocsluiceError } from "../core/errors.js";
import type { Blob } from "./blob.js";
import { typeOfName, usefulContentType } from "./mime.js";
import { EXTENSIONS_BY_TYPE } from "./mime-table.js";
import { looksLikeText } from "./signature.js";

export const HTML_START = /^\s*<(?:!doctype html|html)[\s>]/i;
/** A page may begin with a comment or an XML declaration, or leave out its outer tags. */
const PAGE_START =
  /^\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*){0,20}<(?:!doctype html|html|head|body|meta|title|script)[\s>]/i;
const SCRIPT_NAME = /\.(?:php|as[hp]x?|jsp|cfm|cgi|do|action)$/i;
/** Many a report is exported as a web page under these types, and Office opens it. */
const OLD_OFFICE_TYPE = /^application\/(?:msword|vnd\.ms-excel)$/;
const DOCUMENT_TYPE =
  /^application\/(?:pdf|rtf|msword|epub\+zip|vnd\.(?:ms-(?:excel|word|powerpoint|outlook)|openxmlformats|oasis\.opendocument))/;

/**
 * The type of a web server's file that has no signature, where the server knows better than the URL's ending:
 * /packages/vue.js may be JSON, and /wiki/Node.js a page.
 */
export function typeByServer(blob: Blob, head: Buffer): string | undefined {
  if (!/^https?:/.test(blob.source)) return undefined;
  const stated = usefulContentType(blob.init.contentType);
  const named = typeOfName(blob.name);
  const start = head.toString("utf8");
  const isPage = PAGE_START.test(start) || (stated === "text/html" && /^\s*</.test(start));
  if (isPage) refuseInPlaceOfDocument(blob, named, stated);
  if (!stated || SCRIPT_NAME.test(blob.name ?? "")) return stated;
  // A script that sets no type is sent as HTML, be its output a table or a feed.
  if (stated === "text/html") return (/xml$/.test(named ?? "") ? PAGE_START.test(start) : isPage) ? stated : undefined;
  return isSpecific(stated, named) && looksLikeText(head) ? stated : undefined;
}

function refuseInPlaceOfDocument({ source }: Blob, named = "", stated = ""): void {
  const promised = [named, stated].find((type) => DOCUMENT_TYPE.test(type));
  if (!promised || OLD_OFFICE_TYPE.test(stated)) return;
  const kind = promised === "application/pdf" ? "a PDF" : "an Office file or an e-book";
  const detail =
    `should be ${kind}, but the server answered with a web page, such as a sign-in, ` +
    'preview or error page. Give the address that downloads it, or set fileType to "html" to load the page.';
  throw new DocsluiceError("MALFORMED", detail, { source });
}

/**
 * Servers call .ts video, .csv Excel and a notebook JSON. So only a type of text that we know counts,
 * and not where the name gives a narrower one.
 */
function isSpecific(stated: string, named = ""): boolean {
  if (stated === "text/plain") return false;
  if (stated === "application/json") return !/json/.test(named);
  if (stated === "application/xml") return !/xml|html/.test(named);
  if (stated === "text/csv") return named !== "text/tab-separated-values";
  // The types of source code are made from the ending, and by coarser tables than ours.
  if (/^text\/(?:x-|javascript)/.test(stated)) return !/^text\/|json/.test(named);
  return (
    Object.hasOwn(EXTENSIONS_BY_TYPE, stated) ||
    /^message\/rfc822$|\/(?:ld|geo|api|vnd\..*|hal)\+json$|\/(?:xhtml|rss|atom)\+xml$/.test(stated)
  );
}
