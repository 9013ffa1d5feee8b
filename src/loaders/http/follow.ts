import { DocsluiceError, messageOf } from "../../core/errors.js";
import { decodePath } from "../remote/address.js";
import { Refusal } from "../remote/failures.js";
import { type HttpOptions, isWebUrl } from "../remote/options.js";
import { type Reply, requestRaw } from "../remote/request.js";
import { sourceOfUrl } from "./source.js";

/** As many as browsers follow. */
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Compression on the way would cost the size, the ranges and the strong etag. */
const DEFAULT_HEADERS = { "user-agent": "docsluice", accept: "*/*", "accept-encoding": "identity" };

/** Requests a URL and follows its redirects. The caller's headers go no further than the first origin. */
export async function follow(
  first: URL,
  { method, headers, signal }: { method: "GET" | "HEAD"; headers?: Record<string, string>; signal: AbortSignal },
  options: HttpOptions,
): Promise<Reply> {
  let trusted = { ...basicAuthorization(first), ...lowerCased(options.headers) };
  let url = new URL(first);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (url.origin !== first.origin) trusted = {};
    Object.assign(url, { username: "", password: "" });
    await checkAllowed(url, options, redirects > 0);
    const reply = await requestRaw(url, { method, headers: { ...DEFAULT_HEADERS, ...trusted, ...headers }, signal });
    if (reply.status < 300) return reply;
    reply.discard();
    const location = REDIRECTS.includes(reply.status) && reply.headers.get("location");
    if (!location) throw new Refusal(reply.status, reply.headers);
    // Node reads headers as Latin-1, and servers that do not escape an address send it as UTF-8.
    const next = location.replace(/[\x80-\xFF]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
    if (!URL.canParse(next, url.href) || !isWebUrl(new URL(next, url).href)) {
      throw new DocsluiceError("ACCESS_DENIED", "redirects to something other than an http:// or https:// URL.");
    }
    url = new URL(next, url);
  }
  throw new DocsluiceError("NETWORK", `redirects more than ${MAX_REDIRECTS} times. It may need a sign-in or a cookie.`);
}

async function checkAllowed(url: URL, { allow }: HttpOptions, isRedirect: boolean): Promise<void> {
  let why = "";
  try {
    if (!allow || (await allow(new URL(url)))) return;
  } catch (reason) {
    if (reason instanceof DocsluiceError) throw reason;
    why = `: ${messageOf(reason)}`;
  }
  const subject = isRedirect ? `redirects to ${sourceOfUrl(url)}, which ` : "";
  throw new DocsluiceError("ACCESS_DENIED", `${subject}is not an allowed address${why}.`);
}

function basicAuthorization({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { authorization: `Basic ${Buffer.from(decodePath(`${username}:${password}`)).toString("base64")}` };
}

function lowerCased(headers: Record<string, string> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}
