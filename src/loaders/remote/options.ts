import { headersRule } from "../../core/network/headers.js";
import { PROXY_RULES, type ProxyOptions } from "../../core/network/proxy-option.js";
import { hasMethod, invalidOption, isRecord, type Rule, type Rules, rule } from "../../core/options.js";

/** How a source bears with a bad network. */
export interface NetworkOptions extends ProxyOptions {
  /** How many times in a row a failed request is tried again. Default: 4. */
  retries?: number;
  /** How long a server may stay silent before the request counts as failed. Default: 20,000. */
  idleTimeoutMs?: number;
}

/** What every object store takes. */
export interface StoreOptions extends NetworkOptions {
  /** The address of another server than the cloud's own. */
  endpoint?: string;
  /** Whether to send no credentials and look for none, as for a public bucket. Default: false. */
  anonymous?: boolean;
}

export interface S3Options extends StoreOptions {
  /** Saves one request. A bucket in another region is still found. */
  region?: string;
  /** Keys, or a function that gives them. Default: the AWS SDK's chain. */
  credentials?: S3Credentials | (() => Promise<S3Credentials>);
  /** Whether the bucket goes in the path and not in the host name. Default: with an endpoint, unless that refuses it. */
  forcePathStyle?: boolean;
  /** Whether to accept the charges of a Requester Pays bucket. Default: false. */
  requesterPays?: boolean;
  /** The 32-byte key of objects that are encrypted with SSE-C, as bytes or in base64. */
  sseCustomerKey?: string | Uint8Array;
  /** An `S3Client`, used as it is. */
  client?: { send(command: never, options?: never): unknown };
}

interface S3Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  /** When temporary keys end. Without it, a function is asked for keys only once. */
  expiration?: Date;
}

export interface AzureOptions extends StoreOptions {
  account?: string;
  /** The account's connection string. Default: `AZURE_STORAGE_CONNECTION_STRING`, unless `endpoint` is set. */
  connectionString?: string;
  /** A shared access signature. */
  sasToken?: string;
  /** A `BlobServiceClient`, used as it is. */
  client?: { getContainerClient(name: string): unknown };
}

export interface GcsOptions extends StoreOptions {
  /** The content of a key file. Default: Application Default Credentials. */
  credentials?: object;
  /** A `GoogleAuth` or any `AuthClient` of google-auth-library. */
  client?: { getRequestHeaders(): Promise<object> };
}

export interface HttpOptions extends NetworkOptions {
  /** Sent to each URL given, and never to another origin that it redirects to. */
  headers?: Record<string, string>;
  /** Asked before each request, redirects included. An address that it refuses is `ACCESS_DENIED`. */
  allow?: (url: URL) => boolean | Promise<boolean>;
  /** Whether to connect to public addresses alone, whatever a name resolves or a server redirects to. Default: false. */
  publicOnly?: boolean;
  /** How many requests one host gets at once. Default: 6. */
  maxRequestsPerHost?: number;
}

const NETWORK_RULES: Rules<NetworkOptions> = {
  retries: rule.integer(0, "times that a failed request is tried again (4)"),
  idleTimeoutMs: rule.integer(1, "how long the server may stay silent (20,000)"),
  ...PROXY_RULES,
};

const STORE_RULES: Rules<StoreOptions> = {
  endpoint: rule.custom("an http:// or https:// URL", (value) => typeof value === "string" && isWebUrl(value), {
    help: "another server than the cloud's own",
    placeholder: "URL",
    read: (texts) => texts.at(-1),
  }),
  anonymous: rule.boolean("send no credentials"),
  ...NETWORK_RULES,
};

// Secrets have no flags, since other users of a machine can read a command line.
export const S3_RULES: Rules<S3Options> = {
  region: rule.string("the bucket's region (found by itself)", "NAME"),
  ...STORE_RULES,
  credentials: rule.custom(
    "{ accessKeyId, secretAccessKey } or a function that gives them",
    (value) => typeof value === "function" || (isRecord(value) && !!value.accessKeyId && !!value.secretAccessKey),
  ),
  forcePathStyle: rule.boolean("put the bucket in the path; --no-s3-force-path-style puts it in the host name"),
  requesterPays: rule.boolean("accept the charges of a Requester Pays bucket"),
  sseCustomerKey: rule.custom("32 bytes, or those in base64", (value) =>
    value instanceof Uint8Array ? value.length === 32 : typeof value === "string" && /^[a-z\d+/]{43}=$/i.test(value),
  ),
  client: clientRule("an S3Client", "send"),
};

export const AZURE_RULES: Rules<AzureOptions> = {
  account: rule.string("the storage account", "NAME"),
  ...STORE_RULES,
  connectionString: rule.string(),
  sasToken: rule.string(),
  client: clientRule("a BlobServiceClient", "getContainerClient"),
};

export const GCS_RULES: Rules<GcsOptions> = {
  ...STORE_RULES,
  credentials: rule.object(),
  client: clientRule("a GoogleAuth or an AuthClient", "getRequestHeaders"),
};

export const HTTP_RULES: Rules<HttpOptions> = {
  headers: headersRule({
    help: "sent with each request; may be repeated",
    placeholder: "'NAME: VALUE'",
    read: (texts) => Object.fromEntries(texts.map((text) => /^([^:]*):\s*(.*)$/s.exec(text)?.slice(1) ?? [""])),
  }),
  allow: rule.function(),
  publicOnly: rule.boolean("connect to no private, loopback or link-local address"),
  maxRequestsPerHost: rule.integer(1, "requests to one host at once (6)"),
  ...NETWORK_RULES,
};

export function isWebUrl(text: string): boolean {
  return /^https?:\/\//i.test(text) && URL.canParse(text);
}

/** `rivals` lists, for an option, those that cannot be given with it. */
export function refuseRivals<Options extends object>(
  options: Options,
  rivals: Partial<Record<keyof Options, (keyof Options)[]>>,
): void {
  const given = (Object.keys(options) as (keyof Options)[]).filter((name) => options[name]);
  for (const name of given) {
    const rival = rivals[name]?.find((other) => given.includes(other));
    if (rival) throw invalidOption(`"${String(name)}" contradicts "${String(rival)}". Drop one of the two.`);
  }
}

function clientRule(expected: string, method: string): Rule {
  return rule.custom(expected, (value) => hasMethod(value, method));
}
