import { json } from "node:stream/consumers";
import { DocsluiceError } from "../../core/errors.js";
import { type Reply, requestRaw } from "../../core/network/request.js";
import type { Address } from "../remote/address.js";
import { Refusal, readErrorBody } from "../remote/failures.js";
import type { GcsOptions } from "../remote/options.js";
import { downloadOf, rangeHeader, type Store, type StoredObject } from "../remote/store.js";
import { apiRoot, authorizer } from "./auth.js";

const FIELDS = "name,size,generation,contentType,contentEncoding";

interface Resource {
  name: string;
  size?: string | number;
  generation?: string | number;
  contentType?: string;
  contentEncoding?: string;
}

type Query = Record<string, string | number | undefined>;

/** Google's own SDK hangs on a closed socket and takes no abort signal, so this speaks the JSON API itself. */
export async function connectToGcs({ bucket }: Address, options: GcsOptions): Promise<Store> {
  const root = apiRoot(options);
  const authorize = await authorizer(root, options);

  function urlOf(key: string | undefined, query: Query): URL {
    // No object has these names, and in a URL they would lead to the bucket.
    if (key === "." || key === "..") throw new DocsluiceError("NOT_FOUND", "no such object. Check the path.");
    const pairs = Object.entries(query).flatMap(([name, value]) =>
      value === undefined ? [] : `${name}=${encodeURIComponent(value)}`,
    );
    return new URL(`${root}/b/${bucket}/o${key === undefined ? "" : `/${encodeURIComponent(key)}`}?${pairs.join("&")}`);
  }

  async function getJson<Result>(url: URL, signal: AbortSignal): Promise<Result> {
    const headers = await authorize();
    const reply = await requestRaw(url, { headers, signal }, options);
    if (reply.status >= 300) throw await refusalOf(reply, headers);
    return (await json(reply.body)) as Result;
  }

  return {
    async list({ prefix, shallow, pageSize, token }, signal) {
      const url = urlOf(undefined, {
        prefix,
        delimiter: shallow ? "/" : undefined,
        maxResults: pageSize,
        pageToken: token,
        fields: `nextPageToken,items(${FIELDS})`,
      });
      const { items = [], nextPageToken } = await getJson<{ items?: Resource[]; nextPageToken?: string }>(url, signal);
      return { objects: items.map(objectOf), next: nextPageToken };
    },

    stat: async (key, signal) => objectOf(await getJson(urlOf(key, { fields: FIELDS }), signal)),

    async open({ key, contentEncoding }, range, signal) {
      const url = urlOf(key, { alt: "media", ifGenerationMatch: range.version });
      const bytes = rangeHeader(range);
      // Unless gzip is accepted, the server decompresses on the way, and then sizes and ranges do not apply.
      const accepted = contentEncoding ? "gzip" : "identity";
      const headers = { ...(await authorize()), "accept-encoding": accepted, ...(bytes && { range: bytes }) };
      const reply = await requestRaw(url, { headers, signal }, options);
      if (reply.status >= 300) throw await refusalOf(reply, headers);
      return downloadOf(reply, reply.headers.get("x-goog-generation"));
    },
  };
}

function objectOf({ name, size, generation, contentType, contentEncoding }: Resource): StoredObject {
  return { key: name, size: Number(size ?? 0), version: generation?.toString(), contentType, contentEncoding };
}

/** A download is refused in plain text, and all else in JSON. */
async function refusalOf(reply: Reply, sent: Record<string, string>): Promise<Refusal> {
  const secrets = [sent.authorization?.split(" ").at(-1)];
  const text = await readErrorBody(reply).catch(() => "");
  try {
    const { error } = JSON.parse(text) as { error?: { message?: string; errors?: { reason?: string }[] } };
    return new Refusal(reply.status, reply.headers, error?.errors?.[0]?.reason, { text: error?.message, secrets });
  } catch {
    return new Refusal(reply.status, reply.headers, undefined, /^\s*</.test(text) ? undefined : { text, secrets });
  }
}
