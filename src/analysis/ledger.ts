import { embeddingFault } from "../clusterers/items.js";
import { DocsluiceError, type ErrorCode, messageOf } from "../core/errors.js";
import type { MediaType, VectorItem } from "./items.js";

/** An item that waits for its vector. */
export type LedgerEntry = Omit<VectorItem, "embedding">;

export interface Failure {
  id: string;
  code: ErrorCode;
  message: string;
}

/** After this many faults of its own in a row, an embedder is not asked again, since each try may take minutes. */
const MAX_FAULTS_IN_A_ROW = 3;
const FAULTS_OF_AN_ITEM: ErrorCode[] = ["MALFORMED", "LIMIT_EXCEEDED"];

/** What has become of each item of a job. */
export class Ledger {
  readonly embedded: VectorItem[] = [];
  readonly failed: Failure[] = [];
  readonly #dimensions = new Map<MediaType, number>();
  readonly #faults = new Map<MediaType, { count: number; last: DocsluiceError }>();

  constructor(private readonly options: { onError?: (error: DocsluiceError) => unknown; signal?: AbortSignal }) {}

  accept(entry: LedgerEntry, embedding: ArrayLike<number>): void {
    const fault = embeddingFault(embedding, this.#dimensions.get(entry.mediaType));
    if (fault) {
      this.fail(entry, new DocsluiceError("MALFORMED", `its embedding ${fault}`));
      return;
    }
    this.#dimensions.set(entry.mediaType, embedding.length);
    this.#faults.delete(entry.mediaType);
    this.embedded.push({ ...entry, embedding: new Float64Array(embedding) });
  }

  fail({ id, source }: { id: string; source?: string }, thrown: unknown): void {
    this.options.signal?.throwIfAborted();
    const known = thrown instanceof DocsluiceError ? thrown : undefined;
    const detail = known?.message ?? `could not be embedded: ${messageOf(thrown)}`;
    const error = known?.source
      ? known
      : new DocsluiceError(known?.code ?? "MALFORMED", detail, { source, cause: thrown });
    this.failed.push({ id, code: error.code, message: error.message });
    this.options.onError?.(error);
  }

  /** Accepts the vector that `make` gives, or else fails the item. `ownSource` is what errors about the item name. */
  async attempt(entry: LedgerEntry, make: () => Promise<ArrayLike<number>>, ownSource = entry.source): Promise<void> {
    const { mediaType } = entry;
    const faults = this.#faults.get(mediaType);
    if (faults && this.hasGivenUp(mediaType)) return this.fail(entry, faults.last);
    await make().then(
      (embedding) => this.accept(entry, embedding),
      (error) => {
        const isOfEmbedder =
          error instanceof DocsluiceError && error.source !== ownSource && !FAULTS_OF_AN_ITEM.includes(error.code);
        if (isOfEmbedder) this.#faults.set(mediaType, { count: (faults?.count ?? 0) + 1, last: error });
        this.fail(entry, error);
      },
    );
  }

  hasGivenUp(mediaType: MediaType): boolean {
    return (this.#faults.get(mediaType)?.count ?? 0) >= MAX_FAULTS_IN_A_ROW;
  }
}
