import { setMaxListeners } from "node:events";
import type { Blob } from "../../blob/blob.js";
import { markNamed } from "../../blob/named.js";
import type { Context } from "../../core/context.js";
import type { Reply } from "../../core/network/request.js";
import { cleanText } from "../../core/text.js";
import { decodePath } from "../remote/address.js";
import { type Attempt, DEFAULT_RETRIES, withRetries } from "../remote/attempts.js";
import { Refusal } from "../remote/failures.js";
import type { HttpOptions } from "../remote/options.js";
import { type RemoteFile, remoteBlob } from "../remote/remote-blob.js";
import { type OpenRange, rangeHeader } from "../remote/store.js";
import { follow, type WebRules } from "./follow.js";
import { factsOfReply, versionOf } from "./reply.js";
import { bodyUnlessSignIn } from "./sign-in.js";

/** Enough to keep up with the downloads, which run ahead too. */
const URLS_AHEAD = 16;
/** How servers refuse HEAD. A presigned URL is signed for GET alone. */
const NO_HEAD_STATUSES = [400, 403, 405, 501];

export async function* listUrls(urls: Map<string, URL>, options: HttpOptions, context: Context): AsyncGenerator<Blob> {
  const rules = { options, refusalOf: context.refusalOf };
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  setMaxListeners(URLS_AHEAD, stopper.signal);
  context.signal?.throwIfAborted();
  context.signal?.addEventListener("abort", stop);
  const asked: Promise<RemoteFile>[] = [];
  const next = async (): Promise<Blob> => {
    const file = (await asked.shift()) as RemoteFile;
    context.signal?.throwIfAborted();
    return markNamed(remoteBlob(file, options, context.limits));
  };
  try {
    for (const [source, url] of urls) {
      if (asked.push(describe(source, url, rules, stopper.signal)) === URLS_AHEAD) yield await next();
    }
    while (asked.length > 0) yield await next();
  } finally {
    context.signal?.removeEventListener("abort", stop);
    stop();
  }
}

/** What can be known without a download. If the server will not say, the download tells why, or works all the same. */
async function describe(source: string, url: URL, rules: WebRules, signal: AbortSignal): Promise<RemoteFile> {
  const { options } = rules;
  const path = cleanText(decodePath(new URL(source).pathname.slice(1))) || undefined;
  const file = { source, path, seekable: false, open: opener(url, rules) };
  const retries = Math.min(1, options.retries ?? DEFAULT_RETRIES);
  const remoteRequest = { source, signal, retries, idleTimeoutMs: options.idleTimeoutMs };
  const reply = await withRetries(remoteRequest, (_, attempt) => probe(url, attempt, rules)).catch(() => {});
  if (!reply) return file;
  const facts = factsOfReply(reply);
  const sendsRanges = reply.status === 206 || reply.headers.get("accept-ranges") === "bytes";
  const seekable = sendsRanges && facts.version !== undefined;
  // Some servers answer every HEAD with a length of 0.
  return { ...file, ...facts, size: facts.size || undefined, version: versionOf(reply), seekable };
}

async function probe(url: URL, attempt: Attempt, rules: WebRules): Promise<Reply> {
  const reply = await follow(url, { method: "HEAD" }, attempt, rules).catch((failure) => {
    if (!(failure instanceof Refusal && NO_HEAD_STATUSES.includes(failure.status))) throw failure;
    return follow(url, { method: "GET", headers: { range: "bytes=0-0" } }, attempt, rules);
  });
  reply.discard();
  return reply;
}

function opener(url: URL, rules: WebRules): OpenRange {
  return async (wanted, attempt) => {
    const range = rangeHeader(wanted);
    const headers = range ? { range, ...(wanted.version && { "if-range": wanted.version }) } : undefined;
    const reply = await follow(url, { method: "GET", headers }, attempt, rules);
    if (reply.status === 206 && !reply.headers.get("content-range")) throw new Refusal(reply.status, reply.headers);
    return { ...factsOfReply(reply), body: bodyUnlessSignIn(url, reply) };
  };
}
