import type * as Sdk from "@aws-sdk/client-s3";
import { DocsluiceError } from "../../core/errors.js";
import { agentForSdk } from "../../core/network/agents.js";
import { needs } from "../../core/optional.js";
import { noCredentials, Refusal } from "../remote/failures.js";
import type { S3Options } from "../remote/options.js";
import { DirectGet } from "./direct-get.js";
import { profileRegion } from "./profile.js";
import { secretsOf } from "./request-settings.js";

/** Where a first request goes when no region is known. S3 answers it with the right one. */
const FIRST_REGION = "us-east-1";
const CREDENTIALS_ADVICE =
  "Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or set anonymous for a public bucket.";
/** How Alibaba, Tencent, Huawei and others say that they want the bucket in the host name. */
const WANTS_HOST_STYLE = /virtual.?host|path.?style|SecondLevelDomain|InvalidPathAccess/i;

interface SdkError {
  name?: string;
  message?: string;
  Code?: string;
  Region?: string;
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: Record<string, string> };
}

/** A client for one bucket, which finds the bucket's region and style of address, and keeps them. */
export class S3Connection {
  /** Absent for the caller's client, whose middleware must see every request. */
  direct?: DirectGet;

  #client: Sdk.S3Client;
  /** What the client was made from, unless it is the caller's. */
  #config?: Sdk.S3ClientConfig;

  private constructor(
    readonly sdk: typeof Sdk,
    private readonly options: S3Options,
    config?: Sdk.S3ClientConfig,
  ) {
    this.#client = config ? this.#configure(config) : (options.client as Sdk.S3Client);
  }

  static async open(options: S3Options): Promise<S3Connection> {
    const sdk = await import("@aws-sdk/client-s3").catch(needs("@aws-sdk/client-s3", "Amazon S3"));
    return new S3Connection(sdk, options, options.client ? undefined : await configOf(sdk, options));
  }

  /** Makes one request, and another if it shows that the bucket is in another region or at another address. */
  async send<Output>(
    request: (client: Sdk.S3Client) => Promise<Output>,
    corrected: Sdk.S3ClientConfig = {},
  ): Promise<Output> {
    const client = this.#client;
    try {
      return await request(client);
    } catch (failure) {
      const correction = await this.#correctionFor(failure as SdkError, client);
      if (!correction || Object.keys(correction).some((name) => name in corrected))
        throw await translate(failure as SdkError, client, this.options);
      if (this.#client === client) this.#client = this.#configure({ ...this.#config, ...correction });
      return await this.send(request, { ...corrected, ...correction });
    }
  }

  async #correctionFor(failure: SdkError, client: Sdk.S3Client): Promise<Sdk.S3ClientConfig | undefined> {
    const region = otherRegion(failure);
    if (region && region !== (await client.config.region())) {
      if (this.#config) return { region };
      const detail = `its bucket is in ${region}. Give the client that region, or followRegionRedirects.`;
      throw new DocsluiceError("NOT_FOUND", detail);
    }
    const mayChangeStyle = this.#config && this.options.forcePathStyle === undefined && client.config.forcePathStyle;
    const isStyleRefused = failure.Code && WANTS_HOST_STYLE.test(`${failure.Code} ${failure.message}`);
    return mayChangeStyle && isStyleRefused ? { forcePathStyle: false } : undefined;
  }

  #configure(config: Sdk.S3ClientConfig): Sdk.S3Client {
    const client = new this.sdk.S3Client(config);
    // With Expect, Node writes a request's first line before a proxy's agent can change it.
    client.middlewareStack.remove("addExpectContinueMiddleware");
    this.#config = config;
    this.direct = new DirectGet(client, this.options);
    return client;
  }
}

async function configOf(sdk: typeof Sdk, options: S3Options): Promise<Sdk.S3ClientConfig> {
  const { env } = process;
  const config: Sdk.S3ClientConfig = {
    endpoint: options.endpoint,
    credentials: options.credentials,
    maxAttempts: 1,
    // The SDK's own pools belong to one client and never close an idle socket. These are shared and do.
    requestHandler: { httpAgent: agentForSdk("http:", options), httpsAgent: agentForSdk("https:", options) },
    // Many compatible servers refuse the newer checksums, and the stream that checks them hides a cut.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
  };
  if (options.anonymous) {
    config.credentials = { accessKeyId: "anonymous", secretAccessKey: "anonymous" };
    config.signer = { sign: async (request) => request };
  }
  const defaults = new sdk.S3Client(config).config;
  const isCustom = Boolean(
    options.endpoint || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || (await profileEndpoint(defaults)),
  );
  // The SDK's search for a region ends at the EC2 metadata service, which is no place to ask about another server.
  const maySearch = !config.credentials && !isCustom;
  const region =
    options.region ||
    env.AWS_REGION ||
    env.AWS_DEFAULT_REGION ||
    (await profileRegion()) ||
    (maySearch ? await defaults.region().catch(() => FIRST_REGION) : FIRST_REGION);
  return { ...config, region, forcePathStyle: options.forcePathStyle ?? isCustom };
}

/** The `endpoint_url` of the shared config file, where the SDK is new enough to tell. */
async function profileEndpoint(config: object): Promise<string | undefined> {
  return await (config as { serviceConfiguredEndpoint?(): Promise<string | undefined> }).serviceConfiguredEndpoint?.();
}

function otherRegion({ $metadata, $response, Region }: SdkError): string | undefined {
  const region = $response?.headers?.["x-amz-bucket-region"] ?? Region ?? "";
  // It becomes part of a host name.
  return [301, 307, 400].includes($metadata?.httpStatusCode ?? 0) && /^[a-z\d-]+$/.test(region) ? region : undefined;
}

async function translate(failure: SdkError, client: Sdk.S3Client, options: S3Options): Promise<unknown> {
  if (/^(?:Credentials|Token)ProviderError$/.test(failure.name ?? ""))
    return noCredentials(failure, CREDENTIALS_ADVICE);
  const status = failure.$metadata?.httpStatusCode ?? 0;
  // A body that is cut after a good status is a fault of the network.
  if (status < 300) return failure;
  // Without a code there was no error body, and the message is the SDK's own.
  const hasReason = failure.Code && failure.message !== "UnknownError";
  const said = hasReason ? { text: failure.message, secrets: await secretsOf(client, options) } : undefined;
  return new Refusal(status, { get: (name) => failure.$response?.headers?.[name] }, failure.Code, said);
}
