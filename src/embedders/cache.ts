import { readdir, readFile, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileError } from "../blob/file.js";
import { writeWhole } from "../blob/write-whole.js";
import { emitWarning, type Warning, warning } from "../core/context.js";
import { codeOf, type DocsluiceError, detailOf } from "../core/errors.js";
import { sha256 } from "../core/hash.js";

// The format is described in docs/embedding-and-clustering.md. Every version must open in every later release.
const VERSION_FOLDER = "v1";
const CHECK_BYTES = 8;

const checkOf = (body: Uint8Array): Buffer => Buffer.from(sha256(body), "hex").subarray(0, CHECK_BYTES);

/** One model's vectors on disk. A file for each text needs no index in memory and no lock between processes. */
export class EmbeddingCache {
  readonly #folder: string;
  #isWritable = true;

  constructor(
    folder: string,
    modelId: string,
    private readonly warn: (warning: Warning) => void = emitWarning,
  ) {
    this.#folder = resolve(folder, VERSION_FOLDER, sha256(modelId).slice(0, 32));
  }

  /** A damaged entry counts as missing, and so is made again. */
  async get(text: string): Promise<number[] | undefined> {
    const path = this.#pathOf(text);
    const entry = await readFile(path).catch((cause) => {
      if (codeOf(cause) !== "ENOENT") throw fileError(cause, path);
    });
    if (!entry || entry.length <= CHECK_BYTES) return undefined;
    const body = entry.subarray(CHECK_BYTES);
    if (!checkOf(body).equals(entry.subarray(0, CHECK_BYTES))) return undefined;
    return Array.from({ length: body.length / 8 }, (_, at) => body.readDoubleLE(8 * at));
  }

  /** A cache that cannot be written, as on a read-only disk, gives one warning and is still read. */
  async set(text: string, vector: number[]): Promise<void> {
    if (!this.#isWritable) return;
    const body = Buffer.alloc(8 * vector.length);
    for (const [at, value] of vector.entries()) body.writeDoubleLE(value, 8 * at);
    try {
      await writeWhole(this.#pathOf(text), [checkOf(body), body], { makesFolders: true, durable: false });
    } catch (error) {
      if (!this.#isWritable) return;
      this.#isWritable = false;
      const detail = `the cache cannot be written, so new vectors are not kept: ${detailOf(error as DocsluiceError)}`;
      this.warn(warning("CACHE_NOT_WRITTEN", this.#folder, detail));
    }
  }

  /** Removes every vector but those of the texts whose SHA-256 starts with one of these 16 hexadecimal digits. */
  async prune(kept: ReadonlySet<string>): Promise<void> {
    const refuse = (cause: unknown): never[] => {
      if (codeOf(cause) !== "ENOENT") throw fileError(cause, this.#folder);
      return [];
    };
    for (const start of await readdir(this.#folder).catch(refuse)) {
      const names = /^[\da-f]{2}$/.test(start) ? await readdir(join(this.#folder, start)).catch(refuse) : [];
      const unused = names.filter((name) => /^[\da-f]{62}$/.test(name) && !kept.has((start + name).slice(0, 16)));
      await Promise.all(unused.map((name) => rm(join(this.#folder, start, name)).catch(refuse)));
    }
  }

  #pathOf(text: string): string {
    const hash = sha256(text);
    return join(this.#folder, hash.slice(0, 2), hash.slice(2));
  }
}
