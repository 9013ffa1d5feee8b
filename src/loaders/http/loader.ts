import type { Blob } from "../../blob/blob.js";
import { type Context, resolveContext } from "../../core/context.js";
import { checkOptions, invalidOption } from "../../core/options.js";
import type { BlobLoader } from "../blob-loader.js";
import { HTTP_RULES, type HttpOptions, isWebUrl } from "../remote/options.js";
import { sourceOfUrl } from "./source.js";

/** Gives a blob for each URL, in their order. It asks the servers about them, and downloads none. */
export class HttpBlobLoader implements BlobLoader {
  /** The URLs in sorted order, without their secrets. */
  readonly location: string;
  /** Each URL by its source. */
  readonly #urls = new Map<string, URL>();
  readonly #options: HttpOptions;

  constructor(urls: string | URL | (string | URL)[], options: HttpOptions = {}) {
    checkOptions(options, HTTP_RULES);
    const seen = new Set<string>();
    const counts = new Map<string, number>();
    for (const given of [urls].flat()) {
      // The message does not repeat the URL, which may hold a secret.
      if (!isWebUrl(String(given))) throw invalidOption("A web address must be a valid http:// or https:// URL.");
      const url = Object.assign(new URL(given), { hash: "" });
      if (seen.has(url.href)) continue;
      seen.add(url.href);
      // URLs that differ only in a token may still be different files, and each needs a source of its own.
      const source = sourceOfUrl(url);
      const count = (counts.get(source) ?? 0) + 1;
      counts.set(source, count);
      this.#urls.set(count === 1 ? source : `${source}#${count}`, url);
    }
    this.#options = options;
    this.location = [...this.#urls.keys()].sort().join(", ");
  }

  async *yieldBlobs(context?: Partial<Context>): AsyncIterable<Blob> {
    const { listUrls } = await import("./listing.js");
    yield* listUrls(this.#urls, this.#options, resolveContext(context));
  }
}
