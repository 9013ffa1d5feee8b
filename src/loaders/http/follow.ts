import type { Context } from "../../core/context.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import { lowerCased } from "../../core/network/headers.js";
import {
  MAX_REDIRECTS,
  type RawRequest,
  REDIRECT_STATUSES,
  type Reply,
  requestRaw,
} from "../../core/network/request.js";
import { decodePath } from "../remote/address.js";
import type { Attempt } from "../remote/attempts.js";
import { ACCEPTED, Refusal } from "../remote/failures.js";
import { type HttpOptions, isWebUrl } from "../remote/options.js";
import { CookieJar } from "./cookies.js";
import { gateOf } from "./host-gate.js";
import { refusalOfSignIn } from "./sign-in.js";
import { sourceOfUrl } from "./source.js";

/** An address that is refused this often while others are served has a limit of its own. */
const MAX_FREE_TRIES = 5;

/** What the requests of one listing go by. */
export interface WebRules extends Pick<Context, "refusalOf"> {
  options: HttpOptions;
}

/** Requests a URL and follows its redirects. The caller's headers go no further than the first origin. */
export async function follow(
  first: URL,
  { method, headers }: { method: "GET" | "HEAD"; headers?: Record<string, string> },
  attempt: Attempt,
  rules: WebRules,
): Promise<Reply> {
  const { options } = rules;
  const jar = new CookieJar();
  let trusted = { ...basicAuthorization(first), ...lowerCased(options.headers) };
  let url = new URL(first);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (url.origin !== first.origin) trusted = {};
    Object.assign(url, { username: "", password: "" });
    await checkAllowed(url, rules, redirects > 0);
    const cookie = jar.headerFor(url, trusted.cookie);
    const reply = await send(
      url,
      { method, headers: { ...trusted, ...headers, ...(cookie && { cookie }) } },
      attempt,
      options,
    );
    if (reply.status < 300 && reply.status !== ACCEPTED) {
      const refusal = redirects > 0 && refusalOfSignIn(first, reply);
      if (!refusal) return reply;
      reply.discard();
      throw refusal;
    }
    reply.discard();
    jar.keep(reply.cookies, url);
    const location = REDIRECT_STATUSES.includes(reply.status) && reply.headers.get("location");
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

/** One request, in its turn. While the host serves others, a 429 only means that we were too fast, and costs no retry. */
async function send(url: URL, request: RawRequest, attempt: Attempt, options: HttpOptions): Promise<Reply> {
  const gate = gateOf(url, options);
  for (let tries = 0; ; tries++) {
    const servedBefore = gate.served;
    await attempt.queue(gate.turn(attempt.signal));
    const reply = await gate.pass(requestRaw(url, { ...request, signal: attempt.signal }, options));
    const wasTooFast = reply.status === 429 && gate.served > servedBefore;
    if (!wasTooFast || tries === MAX_FREE_TRIES || options.retries === 0) return reply;
    reply.discard();
  }
}

async function checkAllowed(url: URL, { options: { allow }, refusalOf }: WebRules, isRedirect: boolean): Promise<void> {
  let why = "";
  try {
    if (!(await refusalOf?.(url.href)) && (!allow || (await allow(new URL(url))))) return;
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
