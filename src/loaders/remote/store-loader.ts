import type { Blob } from "../../blob/blob.js";
import { type Context, checkReadable, resolveContext } from "../../core/context.js";
import { checkOptions, pickOptions, type Rules } from "../../core/options.js";
import type { BlobLoader } from "../blob-loader.js";
import { SELECTION_RULES, type SelectionOptions } from "../selection-options.js";
import { type Address, parseAddress, type Scheme } from "./address.js";
import type { Bucket } from "./bucket.js";
import { refuseRivals, type StoreOptions } from "./options.js";
import type { Store } from "./store.js";

/** What sets one kind of store apart. `connect` imports its code and its SDK. */
export interface StoreKind<Options> {
  scheme: Scheme;
  rules: Rules<Options>;
  /** For an option, those that cannot be given with it. */
  rivals: Partial<Record<keyof Options, (keyof Options)[]>>;
  connect(address: Address, options: Options): Promise<Store>;
}

/** Loaders that are given the same map share their clients, and so look for credentials once. */
export type Connections = Map<string, Promise<Store>>;

/** Lists an object, a folder or a glob of an object store, lazily and in the order of the keys. */
export class StoreBlobLoader<Options extends StoreOptions> implements BlobLoader {
  /** The URI, without any token. */
  readonly location: string;
  /** @internal */
  readonly allowEmpty: boolean | undefined;
  readonly #kind: StoreKind<Options>;
  readonly #address: Address;
  readonly #options: Options;
  readonly #selection: SelectionOptions;
  readonly #connections: Connections;

  /** @internal */
  constructor(
    kind: StoreKind<Options>,
    uri: string | URL,
    options: Options & SelectionOptions,
    connections: Connections = new Map(),
  ) {
    checkOptions(options, { ...SELECTION_RULES, ...kind.rules });
    refuseRivals<Options>(options, kind.rivals);
    this.#kind = kind;
    this.#address = parseAddress(uri, kind.scheme);
    this.#options = pickOptions<Options>(options, kind.rules);
    this.#selection = pickOptions<SelectionOptions>(options, SELECTION_RULES);
    this.#connections = connections;
    this.location = this.#address.origin + this.#address.path;
    this.allowEmpty = options.allowEmpty;
  }

  async *yieldBlobs(context?: Partial<Context>): AsyncIterable<Blob> {
    await checkReadable(this.location, context);
    const { listObjects } = await import("./listing.js");
    yield* listObjects(await this.#bucket(context), this.#address.path, this.#selection);
  }

  /** @internal The object whose key is the whole path, whatever signs that holds. */
  async exactBlob(context?: Partial<Context>): Promise<Blob> {
    const bucket = await this.#bucket(context);
    return bucket.blobOf(await bucket.stat(this.#address.path));
  }

  async #bucket(context?: Partial<Context>): Promise<Bucket> {
    const [store, { Bucket }] = await Promise.all([this.#connect(), import("./bucket.js")]);
    return new Bucket(store, this.#address, this.#options, resolveContext(context));
  }

  #connect(): Promise<Store> {
    const key = this.#address.origin + (this.#address.sasToken ?? "");
    const store = this.#connections.get(key) ?? this.#kind.connect(this.#address, this.#options);
    this.#connections.set(key, store);
    // A failure is not kept, so that a long-lived worker tries again.
    store.catch(() => this.#connections.delete(key));
    return store;
  }
}
