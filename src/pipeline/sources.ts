import { Blob } from "../blob/blob.js";
import type { BlobLoader } from "../blob/contracts.js";
import { markNamed } from "../blob/named.js";
import { type Context, resolveContext } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { hasMethod, invalidOption, pickOptions, type Rules } from "../core/options.js";
import { FileSystemBlobLoader } from "../loaders/file-system.js";
import { SELECTION_RULES, type SelectionOptions } from "../loaders/selection-options.js";

/** A string is a file, a folder, a glob or a URI. */
export type Source = string | URL | Uint8Array | Blob | BlobLoader;

export type SourceOptions = SelectionOptions;

export const SOURCE_RULES: Rules<SourceOptions> = SELECTION_RULES;

/** One loader for whatever the caller named. */
export function toBlobLoader(source: Source | Source[], options: SourceOptions): BlobLoader {
  const sources = Array.isArray(source) ? source : [source];
  const selection = pickOptions<SelectionOptions>(options, SELECTION_RULES);
  const ignored = Object.keys(selection).find((name) => name !== "allowEmpty");
  if (ignored && sources.length > 0 && !sources.some(isLocation)) {
    throw invalidOption(`"${ignored}" selects among the files of a path or URI, and the source is neither.`);
  }
  const loaders = sources.map((each) => loaderFor(each, selection));
  return loaders.length === 1 && loaders[0] ? loaders[0] : new SeveralLoaders(loaders, selection);
}

const isLocation = (source: Source): source is string | URL => typeof source === "string" || source instanceof URL;

function loaderFor(source: Source, selection: SelectionOptions): BlobLoader {
  if (isLocation(source)) {
    const scheme = /^([a-z][a-z\d+.-]+):\/\//i.exec(String(source))?.[1]?.toLowerCase() ?? "file";
    if (scheme !== "file") throw invalidOption(`No loader reads ${scheme}:// addresses.`);
    return new FileSystemBlobLoader(source, selection);
  }
  if (source instanceof Uint8Array) return loaderFor(Blob.fromData(source), selection);
  if (source instanceof Blob) {
    return {
      async *yieldBlobs() {
        yield markNamed(source.with({}));
      },
    };
  }
  if (hasMethod(source, "yieldBlobs")) return source;
  throw invalidOption("A source must be a path, a URL, a Uint8Array, a docsluice Blob or a BlobLoader.");
}

/** One source after another. A source that cannot be listed is a failure like any other, under `onError`. */
class SeveralLoaders implements BlobLoader {
  constructor(
    readonly loaders: BlobLoader[],
    private readonly selection: SelectionOptions,
  ) {}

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
