import { unlessAborted } from "../../core/abort.js";
import type { Context, Warning } from "../../core/context.js";
import { type FilePictures, Gallery } from "../../kit/pictures/gallery.js";
import type { ReaderOutput } from "../format.js";
import type { FormatOptions } from "../formats.js";

/** A page often has one picture or none, so this many wait while those of the next ones are described. */
const MAX_WAITING = 16;

/** The formats of one parser share their options, and so their answers. */
const galleries = new WeakMap<FormatOptions, Gallery>();

/** A reader's output with its pictures saved, read and described. */
export async function* withPictures(
  outputs: AsyncIterable<ReaderOutput>,
  source: string,
  context: Context,
  options: FormatOptions,
): AsyncGenerator<ReaderOutput> {
  const gallery = galleries.get(options) ?? new Gallery(options);
  galleries.set(options, gallery);
  const file: FilePictures = { source, context, count: 0, describing: new Set() };
  const waiting: { output: ReaderOutput; described?: Promise<Warning[]> }[] = [];
  async function* release(keep: number): AsyncGenerator<ReaderOutput> {
    for (const { output, described } of waiting.splice(0, Math.max(0, waiting.length - keep))) {
      for (const warning of (described && (await unlessAborted(described, context.signal))) ?? [])
        context.warn(warning);
      yield output;
    }
  }

  try {
    for await (const output of outputs) {
      const isReading = "blocks" in output;
      waiting.push({ output, ...(isReading && (await gallery.take(output, file))) });
      yield* release(isReading && file.describing.size > 0 ? MAX_WAITING : 0);
    }
  } catch (error) {
    // What was read before a fault is not lost.
    if (!context.signal?.aborted) yield* release(0);
    throw error;
  }
  yield* release(0);
}
