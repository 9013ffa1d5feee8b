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

const lastName = ({ pathname }: URL): string => pathname.split("/").findLast(Boolean) ?? "";

/** The error for a web page that redirects have led to in place of what was asked for. */
export function refusalOfSignIn(asked: URL, { url, headers }: Reply): DocsluiceError | undefined {
  const reached = new URL(url);
  const type = bareType(headers.get("content-type") ?? "text/html");
  if (!type.includes("html") || isSignIn(asked)) return undefined;
  const isInPlaceOfData = DATA_FILE.test(asked.pathname) && lastName(asked) !== lastName(reached);
  if (!isSignIn(reached) && !leadsBack(reached, asked) && !(isInPlaceOfData && headers.get("content-type")))
    return undefined;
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
