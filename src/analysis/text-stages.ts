import { TextSpool } from "../blob/spool.js";
import { startWork } from "../clusterers/work.js";
import { type Context, type Warning, warning } from "../core/context.js";
import { type EmbedOptions, embed } from "../embedders/embed.js";
import { type Embedder, meanDirection } from "../embedders/embedder.js";
import { LsaEmbedder } from "../embedders/lsa/lsa.js";
import type { Document } from "../model/document.js";
import type { Ledger, LedgerEntry } from "./ledger.js";

/** Takes a job's texts one by one. When it has finished, each is in the ledger. */
export interface TextStage {
  add(entry: LedgerEntry, text: string): Promise<void>;
  finish(): Promise<void>;
  close?(): Promise<void>;
}

/** Fits an LSA model on the texts, and then embeds them with it. */
export class FittingStage implements TextStage {
  readonly #entries: LedgerEntry[] = [];
  readonly #spool = new TextSpool();

  constructor(
    private readonly ledger: Ledger,
    private readonly options: { seed?: number; signal?: AbortSignal; saveModel?: string },
  ) {}

  async add(entry: LedgerEntry, text: string): Promise<void> {
    this.#entries.push(entry);
    await this.#spool.add(text);
  }

  async finish(): Promise<void> {
    if (this.#entries.length === 0) return;
    const { seed, signal, saveModel } = this.options;
    const model = await LsaEmbedder.fit(this.#spool, { seed, signal });
    if (saveModel) await model.save(saveModel);
    const work = startWork({ signal });
    let next = 0;
    for await (const text of this.#spool) {
      this.ledger.accept(this.#entries[next++] as LedgerEntry, await model.embedQuery(text));
      await work.pause();
    }
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}

/** About what a small neural model reads, and within OpenAI's limit in any script. */
const PASSAGE_LENGTH = 1500;
/** More passages hardly move the mean, and each may cost money. */
const MAX_PASSAGES = 16;
/** Enough to keep `embed`'s calls busy. */
const PASSAGES_PER_ROUND = 256;

/** Embeds the texts with a model that exists already, many at a time. */
export class BatchingStage implements TextStage {
  #waiting: { entry: LedgerEntry; passages: string[] }[] = [];
  #passageCount = 0;
  readonly #warned = new Set<string>();

  constructor(
    private readonly ledger: Ledger,
    private readonly embedder: Embedder,
    private readonly options: Pick<EmbedOptions, "cache" | "signal" | "onWarning">,
  ) {}

  async add(entry: LedgerEntry, text: string): Promise<void> {
    const passages = this.embedder instanceof LsaEmbedder ? [text] : passagesOf(text);
    this.#waiting.push({ entry, passages });
    this.#passageCount += Math.max(passages.length, Math.min(MAX_PASSAGES, text.length / PASSAGE_LENGTH));
    if (this.#passageCount >= PASSAGES_PER_ROUND) await this.finish();
  }

  async finish(): Promise<void> {
    const round = this.#waiting;
    this.#waiting = [];
    this.#passageCount = 0;
    const vectors: number[][] = [];
    if (!this.ledger.hasGivenUp("text")) {
      // After a failure the texts that are left go one by one, and those at fault are reported then.
      await this.#embed(
        round.flatMap(({ entry, passages }) => documentsOf(passages, entry)),
        vectors,
      ).catch(() => {});
    }
    for (const { entry, passages } of round) {
      const made = vectors.splice(0, passages.length);
      const lengths = passages.map(({ length }) => length);
      await this.ledger.attempt(entry, async () =>
        meanDirection(await this.#embed(documentsOf(passages.slice(made.length), entry), made), lengths),
      );
    }
  }

  async #embed(documents: Document[], vectors: number[][]): Promise<number[][]> {
    const options = { ...this.options, onWarning: (given: Warning) => this.#warnOnce(given) };
    for await (const { embedding } of embed(documents, this.embedder, options)) vectors.push(embedding);
    return vectors;
  }

  #warnOnce(given: Warning): void {
    const key = `${given.code} ${given.source}`;
    if (!this.#warned.has(key)) this.options.onWarning?.(given);
    this.#warned.add(key);
  }
}

function documentsOf(passages: string[], { source }: LedgerEntry): Document[] {
  return passages.map((pageContent) => ({ pageContent, metadata: { source } }));
}

/** Passages from evenly across a text. A neural model would read only its start. */
export function passagesOf(text: string): string[] {
  const count = Math.ceil(text.length / PASSAGE_LENGTH);
  const taken = Math.min(count, MAX_PASSAGES);
  const boundary = (number: number): number => {
    const at = Math.round((number * text.length) / count);
    const isInsidePair = (text.codePointAt(at - 1) ?? 0) > 0xffff;
    return isInsidePair ? at + 1 : at;
  };
  return Array.from({ length: taken }, (_, at) => {
    const number = Math.floor((at * count) / taken);
    return text.slice(boundary(number), boundary(number + 1));
  });
}

/** One warning for them all, since a file of encoded data has hundreds of such chunks. */
export function warnOfUnknownWords(ledger: Ledger, warn: Context["warn"]): void {
  const [first, ...others] = ledger.embedded.filter(
    ({ mediaType, embedding }) => mediaType === "text" && Array.prototype.every.call(embedding, (value) => value === 0),
  );
  if (!first) return;
  const more = others.length > 0 ? ` (and ${others.length.toLocaleString("en-US")} more like it)` : "";
  warn(
    warning("NO_KNOWN_WORDS", first.source, `has no word that the model knows, so its cluster means little.${more}`),
  );
}
