import { bareType } from "../../blob/mime.js";
import { DocsluiceError } from "../../core/errors.js";
import type { Reply } from "../../core/network/request.js";
import { decodePath } from "../remote/address.js";

const SIGN_IN = /^(?:(?:wp-|service)?log[-_]?[io]n|sign[-_]?[io]n|sso|authenticate|authorize)(?:\.\w+)?$/i;
const SIGN_IN_HOST = /^(?:login|signin|sso)\./;
/** Parameters that say where to go after the page. */
const WAY_BACK =
  /^(?:next|continue|goto|rd|service|(?:os_)?destination|(?:return|redirect|callback|back)[-_]?(?:to|ur[il]|path)?)$/i;
const DATA_FILE = /\.(?:[ct]sv|jsonl?|ndjson|zip|t?gz)$/i;
const PASSWORD_FIELD = /<input\s[^<>]{0,1000}\btype\s*=\s*["']?password\b/i;
const MARKUP = /<(script|style|select)\b.*?(?:<\/\1>|$)|<[^>]*>?/gis;
/** A page that has more text than this is worth reading, and only has a sign-in box in its corner. */
const MAX_FORM_CHARACTERS = 600;
/** Enough for a form with its styles and scripts inside it. */
const MAX_FORM_BYTES = 500_000;

const lastName = ({ pathname }: URL): string => pathname.split("/").findLast(Boolean) ?? "";

/** The error for a web page that redirects have led to in place of what was asked for. */
export function refusalOfSignIn(asked: URL, { url, headers }: Reply): DocsluiceError | undefined {
  const reached = new URL(url);
  const type = bareType(headers.get("content-type") ?? "text/html");
  if (!type.includes("html") || isSignIn(asked)) return undefined;
  const isInPlaceOfData = DATA_FILE.test(asked.pathname) && lastName(asked) !== lastName(reached);
  if (!isSignIn(reached) && !leadsBack(reached, asked) && !(isInPlaceOfData && headers.get("content-type")))
    return undefined;
  return refusal(reached);
}

/** A reply's body. It ends in an error if a redirect has led to another page, which is little but a password form. */
export function bodyUnlessSignIn(asked: URL, { url, headers, body }: Reply): AsyncIterable<Uint8Array> {
  const reached = new URL(url);
  const isElsewhere = lastName(asked) !== lastName(reached) || asked.hostname !== reached.hostname;
  const isPage = bareType(headers.get("content-type") ?? "").includes("html");
  return isElsewhere && isPage && !isSignIn(asked) ? refusingForm(body, reached) : body;
}

async function* refusingForm(body: AsyncIterable<Uint8Array>, reached: URL): AsyncGenerator<Uint8Array> {
  const start: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size <= MAX_FORM_BYTES) start.push(chunk);
    yield chunk;
  }
  if (size <= MAX_FORM_BYTES && isPasswordForm(Buffer.concat(start).toString())) throw refusal(reached);
}

function isPasswordForm(page: string): boolean {
  return PASSWORD_FIELD.test(page) && page.replace(MARKUP, "").replace(/\s+/g, " ").length <= MAX_FORM_CHARACTERS;
}

function refusal(reached: URL): DocsluiceError {
  const detail =
    `redirects to what looks like a sign-in page, ${reached.origin}${reached.pathname.split(";")[0]}. ` +
    "Send credentials in the headers option, or load that address itself if it is the page that you want.";
  return new DocsluiceError("ACCESS_DENIED", detail);
}

function isSignIn(url: URL): boolean {
  const { searchParams: query, hostname, pathname } = url;
  const speaksProtocol = query.has("SAMLRequest") || (query.has("client_id") && query.has("response_type"));
  const name = lastName(url).split(";")[0] ?? "";
  return speaksProtocol || SIGN_IN_HOST.test(hostname) || SIGN_IN.test(name) || /^\/(?:login|signin)\//i.test(pathname);
}

/** Whether a page is a stop on the way, which sends its visitor on to the address that was asked for. */
function leadsBack(page: URL, asked: URL): boolean {
  if (page.pathname === asked.pathname || asked.pathname === "/") return false;
  return [...page.searchParams].some(
    ([name, value]) =>
      WAY_BACK.test(name) && !asked.searchParams.has(name) && decodePath(value).includes(decodePath(asked.pathname)),
  );
}
