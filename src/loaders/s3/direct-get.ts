import type { S3Client } from "@aws-sdk/client-s3";
import { decodeXML } from "entities/decode";
import { type Reply, requestRaw } from "../../core/network/request.js";
import { isTransient, Refusal, readErrorBody } from "../remote/failures.js";
import type { S3Options } from "../remote/options.js";
import { secretsOf } from "./request-settings.js";

/** Where the SDK sends a bucket's requests, and how it signs them. */
interface BucketEndpoint {
  url: URL;
  properties?: { authSchemes?: { name: string; signingName?: string; signingRegion?: string }[] };
}

/**
 * Downloads with the SDK's endpoint and signer but without its middleware, which takes
 * more processor time than all the rest of loading a small object.
 */
export class DirectGet {
  #endpoint?: BucketEndpoint;
  #isRefused = false;

  /** The client must be ours, and used for one bucket. */
  constructor(
    private readonly client: S3Client,
    private readonly options: S3Options,
  ) {
    client.middlewareStack.add(
      (next, context) => (args) => {
        this.#endpoint = context.endpointV2 as BucketEndpoint | undefined;
        return next(args);
      },
      { step: "deserialize" },
    );
  }

  /** Gives nothing where the SDK must do it: before its first request, and for any but a plain bucket and key. */
  async get(key: string, extra: Record<string, string>, signal: AbortSignal): Promise<Reply | undefined> {
    const scheme = this.#endpoint?.properties?.authSchemes?.[0];
    if (!this.#endpoint || this.#isRefused || scheme?.name !== "sigv4" || scheme.signingName !== "s3") return undefined;
    const { origin, protocol, hostname, host, pathname } = this.#endpoint.url;
    const path = `${pathname.replace(/\/$/, "")}/${key.split("/").map(escapeName).join("/")}`;
    const url = new URL(origin + path);
    // A URL resolves . and .., which are parts of a key like any other.
    if (url.pathname !== path) return undefined;

    const { config } = this.client;
    const { headers } = await (await config.signer()).sign(
      { method: "GET", protocol, hostname, path, query: {}, headers: { host, ...extra } },
      { signingRegion: scheme.signingRegion, signingDate: new Date(Date.now() + config.systemClockOffset) },
    );
    const reply = await requestRaw(url, { headers, signal }, this.options);
    if (reply.status < 300) return reply;
    const body = await readErrorBody(reply);
    const text = decodeXML(/<Message>([^<]*)</.exec(body)?.[1] ?? "");
    const refusal = new Refusal(reply.status, reply.headers, /<Code>(\w+)</.exec(body)?.[1], {
      text,
      secrets: await secretsOf(this.client, this.options),
    });
    // The SDK knows how to follow a bucket that has moved, and how to make up for a wrong clock.
    if ((reply.status > 400 || isTransient(refusal)) && !/Signature|Skewed/.test(refusal.code ?? "")) throw refusal;
    this.#isRefused = true;
    return undefined;
  }
}

/** A signature covers the path with all but letters, digits and `-._~` escaped. */
function escapeName(name: string): string {
  return encodeURIComponent(name).replace(/[!'()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}
