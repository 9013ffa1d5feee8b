import { invalidOption } from "../../core/options.js";
import { AZURE_HOST, containerUrl, plainUri } from "../uri.js";

/** An object, a folder or a glob in a store. */
export interface Address {
  /** Such as `s3://bucket/`. A key after it makes a source. */
  origin: string;
  bucket: string;
  /** As written: `%`, `?` and `#` are parts of a key like any other. */
  path: string;
  /** Azure's account host and token, where the URI has them. */
  host?: string;
  sasToken?: string;
}

export type Scheme = "s3" | "az" | "gs";

const SIGNATURE = /[?&](?:sig|signature|x-amz-signature|x-goog-signature)=/i;

/** No message repeats the URI, which may hold a secret. */
export function parseAddress(uri: string | URL, scheme: Scheme): Address {
  const written = containerUrl(uri) ?? uri;
  const text = plainUri(written instanceof URL ? decoded(written) : String(written));
  const [, given, rest = ""] = /^([a-z\d]+):\/\/(.*)$/s.exec(text) ?? [];
  const form = `${scheme}://${scheme === "az" ? "container" : "bucket"}/path`;
  if (given !== scheme) throw invalidOption(`Give a URI such as ${form}.`);

  const signature = rest.search(SIGNATURE);
  const queryAt = signature === -1 ? -1 : rest.lastIndexOf("?", signature);
  if (queryAt !== -1 && scheme !== "az") {
    throw invalidOption(`A URI such as ${form} takes no signature. Give a signed URL in its https:// form.`);
  }
  const names = (queryAt === -1 ? rest : rest.slice(0, queryAt)).split("/");
  const host = scheme === "az" && AZURE_HOST.test(names[0] ?? "") ? names.shift() : undefined;
  const bucket = names.shift() ?? "";
  if (!(scheme === "az" ? /^[\w$][\w-]*$/ : /^\w[\w.-]*$/).test(bucket)) {
    throw invalidOption(`Give a URI such as ${form}, with no credentials, port or glob before the path.`);
  }
  return {
    origin: `${scheme}://${host ? `${host}/` : ""}${bucket}/`,
    bucket,
    path: names.join("/").toWellFormed(),
    host,
    sasToken: queryAt === -1 ? undefined : rest.slice(queryAt + 1),
  };
}

/** A URL object has escaped what it was given. */
function decoded({ href }: URL): string {
  const queryAt = SIGNATURE.test(href) ? href.indexOf("?") : href.length;
  return decodePath(href.slice(0, queryAt)) + href.slice(queryAt);
}

/** Undoes the escapes that are valid, and leaves the others. */
export function decodePath(path: string): string {
  return path.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
