import { isAnyArrayBuffer } from "node:util/types";
import { Blob } from "../blob/blob.js";
import { markNamed } from "../blob/named.js";
import { type Context, resolveContext } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { collect } from "../core/iterables.js";
import { hasMethod, invalidOption, pickOptions, type Rules, rule } from "../core/options.js";
import type { BlobLoader } from "./blob-loader.js";
import { FileSystemBlobLoader } from "./file-system.js";
import { HttpBlobLoader } from "./http/loader.js";
import { type AzureOptions, type GcsOptions, HTTP_RULES, type HttpOptions, type S3Options } from "./remote/options.js";
import { type Connections, StoreBlobLoader } from "./remote/store-loader.js";
import { SELECTION_RULES, type SelectionOptions } from "./selection-options.js";
import { AZURE, GCS, S3 } from "./stores.js";
import { isUpload, type Upload } from "./uploads/kinds.js";
import { uploadLoader } from "./uploads/loader.js";
import { containerUrl, schemeOf } from "./uri.js";

/** A string is a file, a folder, a glob or a URI. */
export type Source = string | URL | Uint8Array | ArrayBuffer | Blob | BlobLoader | Upload;

/** Each store's endpoint, credentials or client. */
export interface RemoteOptions {
  s3?: S3Options;
  azure?: AzureOptions;
  gcs?: GcsOptions;
  http?: HttpOptions;
}

export interface SourceOptions extends SelectionOptions, RemoteOptions {}

export const REMOTE_RULES: Rules<RemoteOptions> = {
  s3: rule.group(S3.rules),
  azure: rule.group(AZURE.rules),
  gcs: rule.group(GCS.rules),
  http: rule.group(HTTP_RULES),
};

export const SOURCE_RULES: Rules<SourceOptions> = { ...SELECTION_RULES, ...REMOTE_RULES };

/** One loader for whatever the caller named. */
export function toBlobLoader(source: Source | Source[], options: SourceOptions): BlobLoader {
  const sources = (Array.isArray(source) ? source : [source]).map((each) => asContainer(each, options) ?? each);
  const selection = pickOptions<SelectionOptions>(options, SELECTION_RULES);
  const ignored = Object.keys(selection).find((name) => name !== "allowEmpty");
  if (ignored && sources.length > 0 && !sources.some(isLocation)) {
    throw invalidOption(`"${ignored}" selects among the files of a path or URI, and the source is neither.`);
  }
  const connections: Connections = new Map();
  const { http = {} } = options;
  const loaders = groupWebAddresses(sources).map((each) =>
    Array.isArray(each) ? new HttpBlobLoader(each, http) : loaderFor(each, options, selection, connections),
  );
  return loaders.length === 1 && loaders[0] ? loaders[0] : new SeveralLoaders(loaders, selection);
}

/** Where the addresses of the web are checked, none gets round the check by being a container's. */
function asContainer(source: Source, { http }: RemoteOptions): URL | undefined {
  return isLocation(source) && !http?.allow && !http?.publicOnly ? containerUrl(source) : undefined;
}

/** Web addresses in a row go to one loader, which asks about them side by side. */
function groupWebAddresses(sources: Source[]): (Source | string[])[] {
  const groups: (Source | string[])[] = [];
  for (const source of sources) {
    const last = groups.at(-1);
    if (!isWebAddress(source)) groups.push(source);
    else if (Array.isArray(last)) last.push(String(source));
    else groups.push([String(source)]);
  }
  return groups;
}

const connectionsByOptions = new WeakMap<RemoteOptions, Connections>();

/**
 * The blob that a `source` names: one file, object or URL, and never a glob or a folder.
 * Calls with the same `options` object share their clients.
 */
export async function blobAt(source: string, options: RemoteOptions = {}, context?: Partial<Context>): Promise<Blob> {
  if (isWebAddress(source)) {
    return (await collect(new HttpBlobLoader(source, options.http).yieldBlobs(context)))[0] as Blob;
  }
  if (schemeOf(source) === "file") return await (await import("./exact-file.js")).exactFile(source);
  const connections = connectionsByOptions.get(options) ?? new Map();
  connectionsByOptions.set(options, connections);
  return markNamed(await storeLoader(source, options, {}, connections).exactBlob(context));
}

const isLocation = (source: unknown): source is string | URL => typeof source === "string" || source instanceof URL;

const isWebAddress = (source: unknown): boolean => isLocation(source) && /^https?$/.test(schemeOf(source));

function loaderFor(
  source: Source,
  options: RemoteOptions,
  selection: SelectionOptions,
  connections: Connections,
): BlobLoader {
  if (isLocation(source)) {
    if (schemeOf(source) === "file") return new FileSystemBlobLoader(source, selection);
    return storeLoader(source, options, selection, connections);
  }
  const bytes = isAnyArrayBuffer(source) ? new Uint8Array(source) : source;
  const given = bytes instanceof Uint8Array ? Blob.fromData(bytes) : bytes;
  if (given instanceof Blob) {
    return {
      async *yieldBlobs() {
        yield markNamed(given.with({}));
      },
    };
  }
  if (hasMethod(given, "yieldBlobs")) return given as BlobLoader;
  if (isUpload(given)) return uploadLoader(given);
  throw invalidOption(
    "A source must be a path, a URL, a Uint8Array, a docsluice Blob or a BlobLoader, " +
      "or else a File, a web Blob, an ArrayBuffer, a Response or a stream. Of a Request, give its body or a file of its form.",
  );
}

function storeLoader(uri: string | URL, options: RemoteOptions, selection: SelectionOptions, connections: Connections) {
  const scheme = schemeOf(uri);
  switch (scheme) {
    case "s3":
      return new StoreBlobLoader(S3, uri, { ...options.s3, ...selection }, connections);
    case "az":
      return new StoreBlobLoader(AZURE, uri, { ...options.azure, ...selection }, connections);
    case "gs":
      return new StoreBlobLoader(GCS, uri, { ...options.gcs, ...selection }, connections);
    default:
      throw invalidOption(`No loader reads ${scheme}:// addresses. Use a path, or s3, az, gs, http or https.`);
  }
}

/** One source after another. A source that cannot be listed is a failure like any other, under `onError`. */
class SeveralLoaders implements BlobLoader {
  constructor(
    readonly loaders: BlobLoader[],
    private readonly selection: SelectionOptions,
  ) {}

  /** The order of the sources makes no difference to it. */
  get location(): string | undefined {
    const locations = this.loaders.flatMap(({ location }) => location ?? []);
    return [...new Set(locations)].sort().join(", ") || undefined;
  }

  async *yieldBlobs(given?: Context): AsyncGenerator<Blob> {
    const context = resolveContext(given);
    if (this.loaders.length === 0 && !this.selection.allowEmpty) {
      throw new DocsluiceError("NO_MATCH", "The list of sources is empty. Give one, or set allowEmpty.");
    }
    for (const loader of this.loaders) {
      try {
        yield* loader.yieldBlobs(context);
      } catch (error) {
        if (!(error instanceof DocsluiceError) || error.code === "INVALID_OPTION") throw error;
        context.fail(error);
      }
    }
  }
}
