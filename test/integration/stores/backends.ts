import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { LoadOptions } from "../../../src/index.js";
import { startAzure } from "../support/azure-server.js";
import { faults, startFaultProxy } from "../support/fault-proxy.js";
import { startGcs } from "../support/gcs-server.js";
import { startS3 } from "../support/s3-server.js";

type Labels = { contentType?: string; contentEncoding?: string };

/** A place that holds files under keys. */
export interface Backend {
  /** What comes before a key in a source. */
  root: string;
  options(network?: { retries?: number; idleTimeoutMs?: number }): LoadOptions;
  put(key: string, body: string | Uint8Array, labels?: Labels): Promise<void>;
  stop(): Promise<void>;
}

/** A real server behind the fault proxy. */
export interface RemoteBackend extends Backend {
  proxy: Awaited<ReturnType<typeof startFaultProxy>>;
  /** The environment that reaches it. */
  env: Record<string, string>;
  isListing(request: IncomingMessage): boolean;
  isDownload(request: IncomingMessage): boolean;
  /** The name of the page token in a listing's query, and a page that has nothing but that token. */
  tokenName: string;
  emptyPage(token: string): { type: string; body: string };
}

export const queryOf = (request: IncomingMessage) => new URL(request.url!, "http://127.0.0.1").searchParams;

export async function putAll(backend: Backend, files: Record<string, string | Uint8Array>, folder = "") {
  const entries = Object.entries(files);
  for (let at = 0; at < entries.length; at += 20) {
    await Promise.all(entries.slice(at, at + 20).map(([key, body]) => backend.put(folder + key, body)));
  }
}

export async function disk(): Promise<Backend> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "docsluice-test-")));
  return {
    root: `${folder}/`,
    options: () => ({}),
    async put(key, body) {
      mkdirSync(dirname(join(folder, key)), { recursive: true });
      writeFileSync(join(folder, key), body);
    },
    stop: async () => rmSync(folder, { recursive: true, force: true }),
  };
}

async function behindProxy(server: { endpoint: string; stop(): Promise<void> }) {
  const proxy = await startFaultProxy(server.endpoint);
  return { proxy, stop: () => proxy.stop().then(server.stop) };
}

export async function s3() {
  const server = await startS3();
  const { proxy, stop } = await behindProxy(server);
  const isListing = (request: IncomingMessage) => queryOf(request).has("list-type");
  const backend: RemoteBackend = {
    root: "s3://docs/",
    proxy,
    stop,
    env: { ...server.env, AWS_ENDPOINT_URL: proxy.url },
    options: (network) => ({ s3: { ...server.options, endpoint: proxy.url, ...network } }),
    async put(key, body, { contentType, contentEncoding } = {}) {
      await server.put(key, body, { contentType });
      if (!contentEncoding) return;
      // fauxqs does not keep this header.
      const label = faults.rewrite((answer) => {
        answer.headers["content-encoding"] = contentEncoding;
        return answer;
      });
      proxy.inject((request) => request.url!.split("?")[0]!.endsWith(key), label, Infinity);
    },
    isListing,
    isDownload: (request) => request.method === "GET" && !isListing(request),
    tokenName: "continuation-token",
    emptyPage: (token) => ({
      type: "application/xml",
      body: `<ListBucketResult><IsTruncated>true</IsTruncated><NextContinuationToken>${token}</NextContinuationToken></ListBucketResult>`,
    }),
  };
  return { ...backend, server };
}

export async function azure() {
  const server = await startAzure();
  const { proxy, stop } = await behindProxy(server);
  const connectionString = server.connectionString(proxy.url);
  const isListing = (request: IncomingMessage) => queryOf(request).get("comp") === "list";
  const backend: RemoteBackend = {
    root: "az://docs/",
    proxy,
    stop,
    env: { AZURE_STORAGE_CONNECTION_STRING: connectionString },
    options: (network) => ({ azure: { connectionString, ...network } }),
    put: server.put,
    isListing,
    isDownload: (request) => request.method === "GET" && !isListing(request),
    tokenName: "marker",
    emptyPage: (token) => ({
      type: "application/xml",
      body: `<EnumerationResults ServiceEndpoint="x" ContainerName="docs"><Blobs/><NextMarker>${token}</NextMarker></EnumerationResults>`,
    }),
  };
  return { ...backend, server };
}

export async function gcs(): Promise<RemoteBackend> {
  const server = await startGcs();
  const { proxy, stop } = await behindProxy(server);
  return {
    root: "gs://docs/",
    proxy,
    stop,
    env: { STORAGE_EMULATOR_HOST: new URL(proxy.url).host },
    options: (network) => ({ gcs: { endpoint: proxy.url, ...network } }),
    put: server.put,
    isListing: (request) => queryOf(request).has("prefix"),
    isDownload: (request) => queryOf(request).get("alt") === "media",
    tokenName: "pageToken",
    emptyPage: (token) => ({ type: "application/json", body: JSON.stringify({ nextPageToken: token }) }),
  };
}
