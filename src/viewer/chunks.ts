import type { Document } from "../model/document.js";
import type { Location } from "../model/locations.js";
import { locationsIn } from "../model/structure.js";
import { transform } from "../pipeline/load.js";
import type { RunOptions } from "../pipeline/options.js";

export interface ShownChunk {
  /** From 1. */
  number: number;
  text: string;
  /** The numbers of the blocks that it has text of. */
  blocks: number[];
}

interface NumberedBlock {
  number: number;
  document: Document;
  block: { range: [number, number] };
}

/** Not every format has locations, so each block is given one in a sheet of this name, which no workbook has. */
const MARK = "\0block";

/** The chunks that the options make of the documents. */
export async function chunksOf(
  documents: Document[],
  blocks: NumberedBlock[],
  options: RunOptions,
): Promise<ShownChunk[]> {
  async function* marked(): AsyncGenerator<Document> {
    let number = 0;
    for (const document of documents) {
      const copy = structuredClone(document);
      for (const { locations, range } of copy.structure?.blocks ?? [])
        locations.push({ type: "cells", sheet: MARK, cells: String(++number), range });
      yield copy;
    }
  }
  const numberOf = (location: Location): number | [] =>
    location.type === "cells" && location.sheet === MARK ? Number(location.cells) : [];
  const findSlice = sliceFinder(documents, blocks);
  const chunks: ShownChunk[] = [];
  for await (const chunk of transform(marked(), options)) {
    const own = locationsIn(chunk)?.flatMap(numberOf) ?? findSlice(chunk.pageContent);
    chunks.push({ number: chunks.length + 1, text: chunk.pageContent, blocks: [...new Set(own)] });
  }
  return chunks;
}

/** For the splitters that give exact slices, in order. */
function sliceFinder(documents: Document[], blocks: NumberedBlock[]): (text: string) => number[] {
  let [current, from] = [0, 0];
  return (text) => {
    for (let at = current; at < documents.length; at++) {
      const start = documents[at]?.pageContent.indexOf(text, at === current ? from : 0) ?? -1;
      if (start === -1) continue;
      [current, from] = [at, start + 1];
      return blocks
        .filter(
          ({ document, block: { range } }) =>
            document === documents[at] && range[0] < start + text.length && start < range[1],
        )
        .map(({ number }) => number);
    }
    return [];
  };
}
