import { typeOfName, usefulContentType } from "../../blob/mime.js";
import type { Reply } from "../../core/network/request.js";
import { decodePath } from "../remote/address.js";
import { type ObjectFacts, startAndSize } from "../remote/store.js";
import { dispositionName } from "./file-names.js";

/** What a reply says of its file. Its `version` proves the bytes equal, so a download can be resumed by it. */
export function factsOfReply({ url, status, headers }: Reply): ObjectFacts & { start: number } {
  const extent = startAndSize(status === 206 ? headers.get("content-range") : undefined, headers.get("content-length"));
  const etag = headers.get("etag");
  return {
    ...extent,
    version: etag ? (etag.startsWith("W/") ? undefined : etag) : settledDate(headers),
    contentType: contentTypeOf(headers, url),
    contentEncoding: headers.get("content-encoding") ?? undefined,
  };
}

/** What changes when the file does. A weak etag is good enough for that. */
export function versionOf(reply: Reply): string | undefined {
  const date = settledDate(reply.headers);
  return reply.headers.get("etag") || (date && `${date}; ${factsOfReply(reply).size ?? "?"}`);
}

/** Last-Modified counts whole seconds, so a file from this very second can change again unseen. */
function settledDate(headers: Reply["headers"]): string | undefined {
  const modified = headers.get("last-modified") ?? "";
  const now = Date.parse(headers.get("date") ?? "") || Date.now() - 1000;
  return Date.parse(modified) < now ? modified : undefined;
}

/** A download script often says only "some bytes", and gives the file's name beside that or by a redirect. */
function contentTypeOf(headers: Reply["headers"], url: string): string | undefined {
  const stated = headers.get("content-type") ?? undefined;
  const named = typeOfName(decodePath(dispositionName(headers.get("content-disposition")) ?? ""));
  const useful = usefulContentType(stated);
  if (named && named !== useful) return named;
  return useful ? stated : (typeOfName(new URL(url).pathname.split("/").at(-1)) ?? stated);
}
