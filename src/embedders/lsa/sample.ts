import { createHash } from "node:crypto";
import { invalidOption } from "../../core/options.js";
import type { Document } from "../../model/document.js";

export type Texts = Iterable<Document | string> | AsyncIterable<Document | string>;

/** The start of a text this long shows its vocabulary, and one book cannot fill the sample. */
const MAX_TEXT_LENGTH = 200_000;
/** It bounds the memory and time of a fit, however long the texts are. */
const MAX_SAMPLE_LENGTH = 50_000_000;

/**
 * An even sample of a stream of any length: the texts whose positions hash lowest.
 * It holds at most twice its bounds at any time.
 */
export async function sampleTexts(
  texts: Texts,
  { sampleSize, seed, signal }: { sampleSize: number; seed: number; signal?: AbortSignal },
): Promise<string[]> {
  let held: { position: number; rank: number; text: string }[] = [];
  let heldLength = 0;
  let cutoff = Infinity;
  const trim = (): void => {
    held.sort((a, b) => a.rank - b.rank);
    heldLength = 0;
    held = held.filter(({ rank, text }, at) => {
      if (at >= sampleSize || heldLength + text.length > MAX_SAMPLE_LENGTH) cutoff = Math.min(cutoff, rank);
      if (rank < cutoff) heldLength += text.length;
      return rank < cutoff;
    });
  };

  let position = 0;
  for await (const given of texts) {
    signal?.throwIfAborted();
    const whole = typeof given === "string" ? given : given?.pageContent;
    if (typeof whole !== "string") throw invalidOption("LsaEmbedder.fit takes documents or strings.");
    const rank = createHash("sha256").update(`${seed} ${position++}`).digest().readUIntBE(0, 6);
    if (rank >= cutoff) continue;
    // A bare slice would keep the whole text alive.
    const text = whole.length > MAX_TEXT_LENGTH ? Buffer.from(whole.slice(0, MAX_TEXT_LENGTH)).toString() : whole;
    held.push({ position, rank, text });
    heldLength += text.length;
    if (held.length >= 2 * sampleSize || heldLength >= 2 * MAX_SAMPLE_LENGTH) trim();
  }
  trim();
  return held.sort((a, b) => a.position - b.position).map(({ text }) => text);
}
