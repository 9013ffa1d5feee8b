import { createHash } from "node:crypto";
import type { Extent } from "../core/extents.js";
import { idSequence } from "../core/ids.js";
import type { Metadata } from "../core/metadata.js";
import { invalidOption } from "../core/options.js";
import type { Document } from "../model/document.js";
import { FileLines } from "../model/file-lines.js";
import { PROSE } from "./boundaries.js";
import { Cutter, type Ranking } from "./cutter.js";
import { LineCounter } from "./lines.js";
import type { Sizes } from "./options.js";
import { rulerFor } from "./ruler.js";

/** A part of a text that no chunk reaches out of. */
export interface Section extends Extent {
  /** Adds the splitter's own keys for a chunk that starts here. */
  describe?(metadata: Metadata, start: number): void;
}

/** All that one kind of splitter adds to the engine. */
export type SplitStrategy = (
  text: string,
  fits: (span: Extent) => boolean,
) => Ranking & { sections: readonly Section[] };

export const plainStrategy: SplitStrategy = (text) => ({
  boundaries: PROSE,
  whole: [],
  sections: [{ start: 0, end: text.length }],
});

export async function* splitDocuments(
  documents: Iterable<Document> | AsyncIterable<Document>,
  sizes: Sizes,
  strategyFor: (parent: Document) => SplitStrategy,
): AsyncGenerator<Document> {
  const copies = new Map<string, number>();
  for await (const parent of documents) {
    const text = parent?.pageContent;
    if (typeof text !== "string") throw invalidOption("A splitter takes documents: { pageContent: string, metadata }.");
    const ruler = rulerFor(text, sizes.length);
    const ranking = strategyFor(parent)(text, ({ start, end }) => ruler.measure(start, end) <= sizes.chunkSize);
    const engine = new Cutter(text, ruler, sizes, ranking);
    const parentId = parent.id ?? idOfContent(parent, copies);
    const idAt = idSequence(`${parentId}\0chunk`);
    const fileLines = new FileLines(parent.metadata ?? {});
    const [starts, ends] = [new LineCounter(text), new LineCounter(text)];
    // Copying an object is several times faster than adding keys to the copy.
    const keys = { parent_id: parentId, chunk_index: 0, start_index: 0, end_index: 0, start_line: 0, end_line: 0 };
    const template: Metadata = Object.assign({}, parent.metadata, keys);
    let index = 0;
    for (const section of ranking.sections) {
      for (const { start, end } of engine.chunks(section)) {
        const metadata = { ...template };
        metadata.chunk_index = index;
        metadata.start_index = start;
        metadata.end_index = end;
        fileLines.place(metadata, starts.lineAt(start), ends.lineAt(end - 1));
        section.describe?.(metadata, start);
        yield { id: idAt(index++), pageContent: text.slice(start, end), metadata };
      }
    }
  }
}

/** A longer text is hashed as it lies in memory, which saves encoding it. Ids depend on this number. */
const SHORT_TEXT = 1024;

const digestOf = (text: string): string => createHash("sha256").update(text, "utf16le").digest("hex");

/** An id for a parent that has none. Equal parents are told apart by their order. */
function idOfContent({ pageContent, metadata }: Document, copies: Map<string, number>): string {
  const described = JSON.stringify(metadata, (_, value) => (typeof value === "bigint" ? String(value) : value));
  const content = pageContent.length <= SHORT_TEXT ? pageContent : digestOf(pageContent);
  const idAt = idSequence(`${described}\0${content}`);
  const first = idAt(0);
  const copy = copies.get(first) ?? 0;
  copies.set(first, copy + 1);
  return copy === 0 ? first : idAt(copy);
}
