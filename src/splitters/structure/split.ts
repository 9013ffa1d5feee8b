import type { Extent } from "../../core/extents.js";
import type { Document } from "../../model/document.js";
import { PROSE } from "../boundaries.js";
import { Cutter } from "../cutter.js";
import type { Sizes } from "../options.js";
import { checkParent, isNextPage, ParentIds } from "../parents.js";
import { rulerFor } from "../ruler.js";
import { ChunkMaker, type Cut } from "./chunks.js";
import { ChunkFrame } from "./frame.js";
import { SectionMerger } from "./merging.js";
import { partsByPage } from "./page-parts.js";
import { Passage } from "./passage.js";
import { type BlockPiece, opensSection, type Parent, toParent } from "./pieces.js";
import { rankCuts } from "./ranking.js";
import { SectionFinder } from "./sections.js";

interface StructureSettings extends Sizes {
  context: boolean;
  /** Whether chunks get `metadata.locations`. */
  locations: boolean;
}

/** A chunk with fewer characters says too little to be found. Where the size itself is small, its share counts. */
const SHORTEST = { characters: 100, share: 0.25 };

const shortestFor = ({ chunkSize }: Sizes): number =>
  Math.min(SHORTEST.characters, Math.floor(chunkSize * SHORTEST.share));

export async function* splitByStructure(
  documents: Iterable<Document> | AsyncIterable<Document>,
  settings: StructureSettings,
): AsyncGenerator<Document> {
  const ids = new ParentIds();
  let pages: PageRun | undefined;
  let previous: Document | undefined;
  for await (const document of documents) {
    const parent = toParent(checkParent(document), ids.of(document));
    if (pages && !isNextPage(previous, document)) {
      yield* pages.finish();
      pages = undefined;
    }
    previous = document;
    if (parent.blocks.length === 0 || isBareOutline(document, settings)) continue;
    const run = pages ?? new PageRun(settings);
    for (const chunk of run.add(parent)) yield chunk;
    if (document.metadata?.page_number !== undefined) pages = run;
    else for (const chunk of run.finish()) yield chunk;
  }
  if (pages) yield* pages.finish();
}

/** The rest of a source file, where that is only the line or two that stand for its definitions. */
const isBareOutline = ({ pageContent, metadata }: Document, sizes: Sizes): boolean =>
  metadata?.content_type === "simplified_code" &&
  pageContent.length < shortestFor(sizes) &&
  pageContent.split("\n").every((line) => line.trim() === "" || /^\s*\S+ Code for: /.test(line));

/** The pages of one file, or one other document: all that a chunk may reach across. */
class PageRun {
  readonly #sections = new SectionFinder();
  readonly #merger: SectionMerger;
  readonly #maker: ChunkMaker;

  constructor(private readonly settings: StructureSettings) {
    this.#merger = new SectionMerger((pieces) => lengthAsChunk(pieces, settings.context) < shortestFor(settings));
    this.#maker = new ChunkMaker(settings.locations);
  }

  add(parent: Parent): Generator<Document> {
    return this.#chunksOf(this.#sections.add(parent));
  }

  *finish(): Generator<Document> {
    yield* this.#chunksOf(this.#sections.finish());
    for (const group of this.#merger.finish()) yield* this.#cut(group);
  }

  *#chunksOf(sections: Iterable<BlockPiece[]>): Generator<Document> {
    for (const section of sections) for (const group of this.#merger.add(section)) yield* this.#cut(group);
  }

  *#cut(pieces: BlockPiece[]): Generator<Document> {
    const passage = new Passage(pieces);
    const cuts = isUnstructured(pieces) ? cutPlain(passage, this.settings) : cutByBlocks(passage, this.settings);
    for (const cut of cuts) yield this.#maker.make(cut);
  }
}

/** About how many characters the pieces have as a chunk. */
function lengthAsChunk(pieces: BlockPiece[], withContext: boolean): number {
  const { path, block } = pieces[0] as BlockPiece;
  const above = withContext ? path.slice(0, opensSection(block) ? -1 : undefined) : [];
  const context = above.reduce((sum, { title }) => sum + title.length, 0);
  return pieces.reduce((sum, { start, end }) => sum + end - start, context);
}

/** A text file, a row or a record. */
const isUnstructured = (pieces: BlockPiece[]): boolean =>
  pieces.every(
    ({ parent, block, path }) =>
      parent.format === "text" &&
      block.type === "paragraph" &&
      path.length === 0 &&
      parent.document.metadata?.page_number === undefined,
  );

function* cutPlain(passage: Passage, sizes: Sizes): Generator<Cut> {
  const { text } = passage;
  const cutter = new Cutter(text, rulerFor(text, sizes.length), sizes, { boundaries: PROSE, whole: [] });
  for (const chunk of cutter.chunks({ start: 0, end: text.length }))
    yield { ...chunk, text: text.slice(chunk.start, chunk.end), offset: 0, placed: passage.within(chunk) };
}

function* cutByBlocks(passage: Passage, settings: StructureSettings): Generator<Cut> {
  const bare = rulerFor(passage.text, settings.length);
  const framed = new ChunkFrame(passage, bare, settings);
  // Reaching first spares a tokenizer the whole of a long part.
  const fits = ({ start, end }: Extent): boolean =>
    framed.reach(start, end, settings.chunkSize) >= end && framed.measure(start, end) <= settings.chunkSize;
  const ranking = { ...rankCuts(passage, fits), shortest: shortestFor(settings), framed };
  const cutter = new Cutter(passage.text, bare, settings, ranking);
  for (const part of partsByPage(passage, { ...ranking, fits })) {
    for (const chunk of cutter.chunks(part)) {
      const offset = framed.before(chunk.start).length;
      yield { ...chunk, text: framed.textOf(chunk), offset, placed: passage.within(chunk) };
    }
  }
}
