import type { Blob } from "../blob/blob.js";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import type { BlobLoader } from "./blob-loader.js";
import { Roots, shown } from "./roots.js";
import { schemeOf } from "./uri.js";

/**
 * A loader's blobs, less those outside `allow`. Our loaders ask the context before they list or request anything.
 * Every blob is checked as well, since it may be a link, or come from a loader that does not ask.
 */
export async function* confine(loader: BlobLoader, allow: string | string[], context: Context): AsyncGenerator<Blob> {
  const roots = await Roots.open(allow);
  const refusalOf = async (location: string): Promise<DocsluiceError | undefined> => {
    if (await roots.holds(location)) return undefined;
    return new DocsluiceError("ACCESS_DENIED", "is outside the roots that may be read (allow).", {
      source: shown(location),
    });
  };
  for await (const blob of loader.yieldBlobs({ ...context, refusalOf })) {
    const refusal = hasLocation(blob) && (await refusalOf(blob.source));
    if (refusal) context.fail(refusal);
    else yield blob;
  }
}

/** The source of bytes that the caller gave, or that a plug-in fetches in its own way, is only a name. */
function hasLocation(blob: Blob): boolean {
  const isGiven = blob?.data || blob?.init?.readOnce;
  return Boolean(blob?.init?.local) || (!isGiven && /^(?:s3|az|gs|https?)$/.test(schemeOf(blob?.source)));
}
