import { dirname, isAbsolute, resolve } from "node:path";
import { MEDIA_TYPES, type MediaType } from "../analysis/items.js";
import { DocsluiceError } from "../core/errors.js";
import { checkOptions, invalidOption, isRecord, rule } from "../core/options.js";
import { schemeOf } from "../loaders/uri.js";

/** Where the manifest is and, for any media type, how many clusters to make. */
export type ClusterRequest = { path: string } & { [Type in MediaType]?: { n_clusters?: number } };

export interface ManifestItem {
  id: string;
  path: string;
  mediaType: MediaType;
}

/** t-SNE takes tens of minutes at this size. */
const MAX_MANIFEST_ITEMS = 100_000;
export const MAX_MANIFEST_BYTES = 64 * 2 ** 20;

const REQUEST_RULES = {
  path: rule.string(),
  ...Object.fromEntries(MEDIA_TYPES.map((type) => [type, rule.group({ n_clusters: rule.integer(1) })])),
};

/** A request is an object, or an array that holds just that object. */
export function checkClusterRequest(message: unknown): ClusterRequest {
  const request: unknown = Array.isArray(message) && message.length === 1 ? message[0] : message;
  if (!isRecord(request) || request.path === undefined) {
    throw invalidOption('A request must be { "path": "<manifest>" }, bare or as the only element of an array.');
  }
  checkOptions(request, REQUEST_RULES);
  return request as ClusterRequest;
}

/** The manifest's items, sorted by type. An entry that is wrong comes first, as a failure under its id or position. */
export function readManifest(text: string, source: string): (ManifestItem | { id: string; error: DocsluiceError })[] {
  const entries = parseEntries(text, source);
  const items = entries.map((entry, position) => {
    const { id: givenId, path, media_type } = isRecord(entry) ? entry : ({} as Record<string, unknown>);
    const id = typeof givenId === "string" || typeof givenId === "number" ? String(givenId) : "";
    const mediaType = MEDIA_TYPES.find((type) => type === String(media_type).toLowerCase());
    if (id && mediaType && typeof path === "string" && path) return { id, mediaType, path: resolveFrom(source, path) };
    const detail = `item ${position} needs an "id", a "path" and a "media_type" of ${MEDIA_TYPES.join(", ")}.`;
    return { id: id || `item ${position}`, error: new DocsluiceError("MALFORMED", detail, { source }) };
  });
  const rank = (item: (typeof items)[number]): number => (item.mediaType ? MEDIA_TYPES.indexOf(item.mediaType) : -1);
  return items.sort((a, b) => rank(a) - rank(b));
}

function parseEntries(text: string, source: string): unknown[] {
  let entries: unknown;
  try {
    entries = JSON.parse(text);
  } catch {
    // The parser's own message quotes the file, which the sender may have no right to read.
    throw new DocsluiceError("MALFORMED", "the manifest is not valid JSON.", { source });
  }
  if (!Array.isArray(entries) || entries.length === 0) {
    const detail = 'the manifest must be an array of at least one { "id", "path", "media_type" }.';
    throw new DocsluiceError("MALFORMED", detail, { source });
  }
  if (entries.length > MAX_MANIFEST_ITEMS) {
    const detail = `the manifest has more than ${MAX_MANIFEST_ITEMS.toLocaleString("en-US")} items. Split the job.`;
    throw new DocsluiceError("LIMIT_EXCEEDED", detail, { source });
  }
  return entries;
}

/** A relative path starts at the manifest's folder. */
function resolveFrom(manifest: string, path: string): string {
  if (path.includes("://") || isAbsolute(path)) return path;
  const scheme = schemeOf(manifest);
  if (scheme === "file") return resolve(dirname(manifest), path);
  if (scheme.startsWith("http") && URL.canParse(path, manifest)) return new URL(path, manifest).href;
  return manifest.replace(/[^/]*$/, "") + path.replace(/^\.\//, "");
}
