import type { Extent } from "../core/extents.js";
import { idSequence } from "../core/ids.js";
import { LineCounter } from "../core/line-counter.js";
import type { Metadata } from "../core/metadata.js";
import { extended } from "../core/objects.js";
import type { Document } from "../model/document.js";
import { FileLines } from "../model/file-lines.js";
import { LocationIndex } from "../model/locations.js";
import { locationsIn } from "../model/structure.js";
import { PROSE } from "./boundaries.js";
import { Cutter, type Ranking } from "./cutter.js";
import { HeadingPath } from "./heading-path.js";
import type { Sizes } from "./options.js";
import { checkParent, isNextPage, ParentIds } from "./parents.js";
import { rulerFor } from "./ruler.js";

/** A part of a text that no chunk reaches out of. */
export interface Section extends Extent {
  /** Adds the splitter's own keys for a chunk that starts here. */
  describe?(metadata: Metadata, start: number): void;
}

/** All that one kind of splitter adds to the `Cutter`. */
export type SplitStrategy = (
  text: string,
  fits: (span: Extent) => boolean,
  outline: HeadingPath,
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
  const ids = new ParentIds();
  let outline = new HeadingPath();
  let previous: Document | undefined;
  for await (const parent of documents) {
    const text = checkParent(parent).pageContent;
    if (outline.headings.length > 0 && !isNextPage(previous, parent)) outline = new HeadingPath();
    previous = parent;
    const ruler = rulerFor(text, sizes.length);
    const ranking = strategyFor(parent)(
      text,
      ({ start, end }) => ruler.measure(start, end) <= sizes.chunkSize,
      outline,
    );
    const cutter = new Cutter(text, ruler, sizes, ranking);
    const parentId = ids.of(parent);
    const idAt = idSequence(`${parentId}\0chunk`);
    const fileLines = new FileLines(parent.metadata ?? {});
    const [starts, ends] = [new LineCounter(text), new LineCounter(text)];
    // Copying an object is several times faster than adding keys to the copy.
    const keys = { parent_id: parentId, chunk_index: 0, start_index: 0, end_index: 0, start_line: 0, end_line: 0 };
    const template: Metadata = extended(parent.metadata, keys);
    const locations = locationsIn(parent);
    const places = locations && new LocationIndex(locations);
    let index = 0;
    for (const section of ranking.sections) {
      for (const { start, end } of cutter.chunks(section)) {
        const metadata = { ...template };
        metadata.chunk_index = index;
        metadata.start_index = start;
        metadata.end_index = end;
        fileLines.place(metadata, starts.lineAt(start), ends.lineAt(end - 1));
        section.describe?.(metadata, start);
        if (places) metadata.locations = JSON.stringify(places.within({ start, end }));
        yield { id: idAt(index++), pageContent: text.slice(start, end), metadata };
      }
    }
  }
}
