import { absolutePath } from "../blob/absolute-path.js";
import { type Blob, toLocalPath } from "../blob/blob.js";
import { type Context, checkReadable, resolveContext } from "../core/context.js";
import { once } from "../core/once.js";
import { checkOptions, invalidOption } from "../core/options.js";
import type { BlobLoader } from "./blob-loader.js";
import { SELECTION_RULES, type SelectionOptions } from "./selection-options.js";

const listing = once(() => import("./file-listing.js"));

/** Lists a file, a folder, a glob or a `file:` URL, lazily and in the sorted order of the paths. */
export class FileSystemBlobLoader implements BlobLoader {
  /** The absolute path or glob. */
  readonly location: string;
  /** @internal The path as it was given. */
  readonly path: string;
  /** @internal */
  readonly allowEmpty: boolean | undefined;
  readonly #options: SelectionOptions;

  constructor(path: string | URL, options: SelectionOptions = {}) {
    checkOptions(options, SELECTION_RULES);
    this.path = toLocalPath(path);
    if (this.path === "" || this.path.includes("\0")) throw invalidOption("A path cannot be empty or hold NUL.");
    this.location = absolutePath(this.path);
    this.allowEmpty = options.allowEmpty;
    this.#options = options;
  }

  async *yieldBlobs(context?: Partial<Context>): AsyncIterable<Blob> {
    await checkReadable(this.location, context);
    const { listFiles } = await listing();
    yield* listFiles(this.path, this.#options, resolveContext(context));
  }

  /** How many files `yieldBlobs` would yield, for a progress bar. It opens none of them. */
  async count({ signal }: { signal?: AbortSignal } = {}): Promise<number> {
    const { listFiles } = await listing();
    const quiet = resolveContext({ signal, warn() {}, fail() {} });
    let count = 0;
    for await (const _ of listFiles(this.path, { ...this.#options, allowEmpty: true }, quiet)) count++;
    return count;
  }
}
