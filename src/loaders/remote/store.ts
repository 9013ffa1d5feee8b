import type { Reply } from "../../core/network/request.js";
import type { Attempt } from "./attempts.js";

/** What is known of an object before it is read. */
export interface ObjectFacts {
  /** The bytes as stored, before any content encoding is undone. */
  size?: number;
  version?: string;
  contentType?: string;
  contentEncoding?: string;
}

/** The key of a folder's placeholder ends with `/`. */
export interface StoredObject extends ObjectFacts {
  key: string;
}

export interface ListRequest {
  prefix: string;
  /** Whether to leave out what is in subfolders. */
  shallow?: boolean;
  pageSize?: number;
  token?: string;
}

/** A page may be empty and not the last. */
interface ListingPage {
  objects: StoredObject[];
  next?: string;
}

interface RangeRequest {
  start: number;
  /** The byte after the last one wanted. */
  end?: number;
  /** The version that the bytes must come from. */
  version?: string;
}

/** A response whose bytes are still as stored. `size` is that of the whole object. */
export interface Download extends ObjectFacts {
  body: AsyncIterable<Uint8Array>;
  /** Where `body` starts, which is 0 if the server ignored the range. */
  start: number;
}

/** One try at a download. Aborting its signal lets go of the body. */
export type OpenRange = (range: RangeRequest, attempt: Attempt) => Promise<Download>;

/**
 * One bucket or container. Each method makes one try, and throws a `Refusal` for an error status,
 * a `DocsluiceError` for what no retry can mend, and anything else for a network fault.
 */
export interface Store {
  list(request: ListRequest, signal: AbortSignal): Promise<ListingPage>;
  stat(key: string, signal: AbortSignal): Promise<StoredObject>;
  open(object: StoredObject, range: RangeRequest, signal: AbortSignal): Promise<Download>;
}

/** The value of the `Range` header, unless all is wanted. */
export function rangeHeader({ start, end }: RangeRequest): string | undefined {
  return start === 0 && end === undefined ? undefined : `bytes=${start}-${end === undefined ? "" : end - 1}`;
}

/** Where a body starts and how large the whole object is, from `Content-Range` and `Content-Length`. */
export function startAndSize(
  contentRange: string | null | undefined,
  contentLength: string | number | null | undefined,
): { start: number; size?: number } {
  const range = /^bytes (\d+)-\d+\/(\d+|\*)$/i.exec(contentRange ?? "");
  const size = Number(range ? range[2] : (contentLength ?? Number.NaN));
  return { start: Number(range?.[1] ?? 0), size: Number.isSafeInteger(size) && size >= 0 ? size : undefined };
}

/** Stores quote an etag in one reply and not in another. */
export function bareEtag(etag: string | undefined): string | undefined {
  return etag?.replace(/^W\/|"/g, "") || undefined;
}

/** A store's reply as a download. Each store has its own header for the version. */
export function downloadOf({ body, headers }: Reply, version: string | null | undefined): Download {
  return {
    body,
    ...startAndSize(headers.get("content-range"), headers.get("content-length")),
    version: version || undefined,
    contentType: headers.get("content-type") || undefined,
    contentEncoding: headers.get("content-encoding") || undefined,
  };
}
