import http from "node:http";
import https from "node:https";
import type * as Sdk from "@aws-sdk/client-s3";
import { DocsluiceError } from "../../core/errors.js";
import { needs } from "../../core/optional.js";
import { noCredentials, Refusal } from "../remote/failures.js";
import type { S3Options } from "../remote/options.js";
import { DirectGet } from "./direct-get.js";

/** Where a first request goes when no region is known. S3 answers it with the right one. */
const FIRST_REGION = "us-east-1";
const CREDENTIALS_ADVICE =
  "Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or set anonymous for a public bucket.";

interface SdkError {
  name?: string;
  Code?: string;
  Region?: string;
  $metadata?: { httpStatusCode?: number };
  $response?: { headers?: Record<string, string> };
}

/** A client for one bucket, which finds the bucket's region and keeps it. */
export class S3Connection {
  /** Absent for the caller's client, whose middleware must see every request. */
  direct?: DirectGet;

  private constructor(
    readonly sdk: typeof Sdk,
    private client: Sdk.S3Client,
    /** What the client was made from, unless it is the caller's. */
    private config?: Sdk.S3ClientConfig,
  ) {
    if (config) this.direct = new DirectGet(client);
  }

  static async open(options: S3Options): Promise<S3Connection> {
    const sdk = await import("@aws-sdk/client-s3").catch(needs("@aws-sdk/client-s3", "Amazon S3"));
    if (options.client) return new S3Connection(sdk, options.client as Sdk.S3Client);
    const config = await configOf(sdk, options);
    return new S3Connection(sdk, new sdk.S3Client(config), config);
  }

  /** Makes one request, and a second if the first shows that the bucket is in another region. */
  async send<Output>(request: (client: Sdk.S3Client) => Promise<Output>, mayMove = true): Promise<Output> {
    const { client, config } = this;
    try {
      return await request(client);
    } catch (failure) {
      const region = otherRegion(failure as SdkError);
      if (!region || !mayMove || region === (await client.config.region())) throw translate(failure as SdkError);
      if (!config) {
        const detail = `its bucket is in ${region}. Give the client that region, or followRegionRedirects.`;
        throw new DocsluiceError("NOT_FOUND", detail);
      }
      if (this.client === client) {
        this.config = { ...config, region };
        this.client = new this.sdk.S3Client(this.config);
        this.direct = new DirectGet(this.client);
      }
      return await this.send(request, false);
    }
  }
}

async function configOf(sdk: typeof Sdk, options: S3Options): Promise<Sdk.S3ClientConfig> {
  const { env } = process;
  const config: Sdk.S3ClientConfig = {
    endpoint: options.endpoint,
    credentials: options.credentials,
    maxAttempts: 1,
    // The SDK's own pools belong to one client and never close an idle socket. Node's are shared and do.
    requestHandler: { httpAgent: http.globalAgent, httpsAgent: https.globalAgent },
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
  const maySearch = !config.credentials && (!isCustom || env.AWS_PROFILE);
  const region =
    options.region ||
    env.AWS_REGION ||
    env.AWS_DEFAULT_REGION ||
    (maySearch ? await defaults.region().catch(() => FIRST_REGION) : FIRST_REGION);
  return { ...config, region, forcePathStyle: isCustom };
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

function translate(failure: SdkError): unknown {
  if (/^(?:Credentials|Token)ProviderError$/.test(failure.name ?? ""))
    return noCredentials(failure, CREDENTIALS_ADVICE);
  const status = failure.$metadata?.httpStatusCode ?? 0;
  // A body that is cut after a good status is a fault of the network.
  if (status < 300) return failure;
  return new Refusal(status, { get: (name) => failure.$response?.headers?.[name] }, failure.Code);
}
