import type { Blob } from "../../blob/blob.js";
import type { Context } from "../../core/context.js";
import { DocsluiceError, type ErrorCode } from "../../core/errors.js";
import type { Address } from "./address.js";
import { type RemoteRequest, withRetries } from "./attempts.js";
import type { NetworkOptions } from "./options.js";
import { remoteBlob } from "./remote-blob.js";
import type { ListRequest, OpenRange, Store, StoredObject } from "./store.js";

/** A busy server may hand back the token that it was given with an empty page, but not for ever. */
const MAX_IDLE_PAGES = 10;

/** A store for the length of one run, with the time-out, retries and error codes around each request. */
export class Bucket {
  constructor(
    private readonly store: Store,
    private readonly address: Address,
    private readonly network: NetworkOptions,
    readonly context: Context,
  ) {}

  sourceOf(key: string): string {
    return this.address.origin + key;
  }

  async stat(key: string): Promise<StoredObject> {
    if (key !== "" && !key.endsWith("/")) {
      const object = await withRetries(this.#remoteRequest(key), (signal) => this.store.stat(key, signal));
      if (!object.key.endsWith("/")) return object;
    }
    throw new DocsluiceError("NOT_FOUND", "is a folder, not an object.", { source: this.sourceOf(key) });
  }

  async *pages(request: ListRequest): AsyncGenerator<StoredObject[]> {
    const remoteRequest = this.#remoteRequest(this.address.path);
    let token: string | undefined;
    let repeats = 0;
    do {
      const page = await withRetries(remoteRequest, (signal) => this.store.list({ ...request, token }, signal));
      repeats = page.next && page.next === token ? repeats + 1 : 0;
      if (repeats > (page.objects.length > 0 ? 0 : MAX_IDLE_PAGES)) {
        const detail = "the server gives the same page of its listing over and over. Check the endpoint.";
        throw new DocsluiceError("NETWORK", detail, { source: remoteRequest.source });
      }
      yield page.objects;
      token = page.next;
    } while (token);
  }

  /** A folder exists as long as a key starts with it. */
  async hasFolder(folder: string): Promise<boolean> {
    for await (const objects of this.pages({ prefix: folder, pageSize: 1 })) if (objects.length > 0) return true;
    return false;
  }

  /** Like `hasFolder`, for a folder that was not asked for, and that the caller may have no right to list. */
  async showsFolder(folder: string): Promise<boolean> {
    return (await unless("ACCESS_DENIED", this.hasFolder(folder))) ?? false;
  }

  blobOf(object: StoredObject): Blob {
    const open: OpenRange = (range, { signal }) => this.store.open(object, range, signal);
    const file = { ...object, source: this.sourceOf(object.key), path: object.key, seekable: true, open };
    return remoteBlob(file, this.network, this.context.limits);
  }

  #remoteRequest(key: string): RemoteRequest {
    const { retries, idleTimeoutMs } = this.network;
    return { source: this.sourceOf(key), signal: this.context.signal, retries, idleTimeoutMs };
  }
}

/** The result, or nothing if the work fails with this code. */
export async function unless<Result>(code: ErrorCode, work: Promise<Result>): Promise<Result | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof DocsluiceError && error.code === code) return undefined;
    throw error;
  }
}
