import type { Readable } from "node:stream";
import type { BlobClient, RestError } from "@azure/storage-blob";
import { DocsluiceError } from "../../core/errors.js";
import type { Address } from "../remote/address.js";
import { noCredentials, Refusal } from "../remote/failures.js";
import type { AzureOptions } from "../remote/options.js";
import { bareEtag, type ObjectFacts, type Store, type StoredObject, startAndSize } from "../remote/store.js";
import { serviceClient } from "./client.js";

/** Azure would send 5,000, which delays the first document. */
const PAGE_SIZE = 1000;
const CREDENTIALS_ADVICE =
  "Run az login, set AZURE_STORAGE_CONNECTION_STRING, or set anonymous for a public container.";

interface Properties {
  etag?: string;
  contentLength?: number;
  contentType?: string;
  contentEncoding?: string;
}

export async function connectToAzure(address: Address, options: AzureOptions): Promise<Store> {
  const container = (await serviceClient(address, options)).getContainerClient(address.bucket);
  const blobAt = (key: string): BlobClient => {
    // The SDK would resolve them, and so reach another blob or container.
    if (/(?:^|\/)\.\.?(?:\/|$)/.test(key)) {
      throw new DocsluiceError("NOT_FOUND", "no blob can be reached by a name that has . or .. as a part.");
    }
    return container.getBlobClient(key);
  };
  return {
    async list({ prefix, shallow, pageSize = PAGE_SIZE, token }, abortSignal) {
      const query = { prefix, includeMetadata: true, abortSignal };
      const listing = shallow ? container.listBlobsByHierarchy("/", query) : container.listBlobsFlat(query);
      const pages = listing.byPage({ continuationToken: token, maxPageSize: pageSize });
      const page = await pages.next().catch(translate);
      if (page.done) return { objects: [] };
      const { segment, continuationToken } = page.value;
      return {
        objects: segment.blobItems.map(({ name, properties, metadata }) => objectOf(name, properties, metadata)),
        next: continuationToken,
      };
    },

    async stat(key, abortSignal) {
      const properties = await blobAt(key).getProperties({ abortSignal }).catch(translate);
      return objectOf(key, properties, properties.metadata);
    },

    async open({ key }, { start, end, version }, abortSignal) {
      let body: Readable | undefined;
      // This must come before the SDK's listener, which destroys the socket with an error that nothing may catch.
      abortSignal.addEventListener("abort", () => body?.destroy());
      const settings = { abortSignal, maxRetryRequests: 0, conditions: { ifMatch: version && `"${version}"` } };
      const reply = await blobAt(key)
        .download(start, end && end - start, settings)
        .catch(translate);
      // A cut before the first read is reported by that read.
      body = (reply.readableStreamBody as Readable).on("error", () => {});
      return { ...factsOf(reply), ...startAndSize(reply.contentRange, reply.contentLength), body };
    },
  };
}

/** With a hierarchical namespace, a folder is an empty blob that says so in its metadata. */
function objectOf(name: string, properties: Properties, metadata?: Record<string, string>): StoredObject {
  const isFolder = (metadata?.hdi_isfolder ?? metadata?.Hdi_isfolder) === "true";
  return { key: isFolder ? `${name}/` : name, ...factsOf(properties) };
}

function factsOf({ etag, contentLength, contentType, contentEncoding }: Properties): ObjectFacts {
  return { size: contentLength, version: bareEtag(etag), contentType, contentEncoding };
}

function translate(failure: RestError): never {
  if (/Authentication|CredentialUnavailable/.test(failure.name)) throw noCredentials(failure, CREDENTIALS_ADVICE);
  const { statusCode = 0, response, code, message } = failure;
  // The SDK wraps our agent's errors in its own.
  if (!response && (code === "ACCESS_DENIED" || code === "INVALID_OPTION")) throw new DocsluiceError(code, message);
  if (statusCode < 300 || !response) throw failure;
  const text = (failure.details as { message?: string } | undefined)?.message;
  const { url, headers } = response.request;
  const secrets = [new URL(url).searchParams.get("sig"), headers.get("authorization")?.split(/[ :]/).at(-1)];
  throw new Refusal(statusCode, response.headers, response.headers.get("x-ms-error-code") ?? code, { text, secrets });
}
