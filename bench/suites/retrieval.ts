import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { MarkdownTextSplitter, RecursiveCharacterTextSplitter } from "@langchain/textsplitters";
import * as docsluice from "docsluice";
import { CORPORA, type Question, readCorpora, readQuestions, type Span } from "../chunking-corpus.js";
import type { Bench } from "../harness.js";

const CHUNK_SIZES = [1000];
const RETRIEVED = 5;

const inPackage = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
/** Embedding is nearly all of the time, so vectors are kept between runs. */
const CACHE = inPackage("bench/node_modules/.cache/vectors");
const TRANSFORMERS = inPackage("test/integration/node_modules/@huggingface");

type Split = (text: string, chunkSize: number) => Promise<string[]>;

const ours =
  (Splitter: new (options: docsluice.SplitterOptions) => docsluice.DocumentTransformer): Split =>
  async (text, chunkSize) => {
    const file = docsluice.Blob.fromData(text, { source: "corpus.md" });
    const chunks = await docsluice.loadDocuments(file, { transformers: [new Splitter({ chunkSize })] });
    return chunks.map(({ pageContent }) => pageContent);
  };

const langChains =
  (Splitter: typeof RecursiveCharacterTextSplitter | typeof MarkdownTextSplitter): Split =>
  (text, chunkSize) =>
    new Splitter({ chunkSize, chunkOverlap: 0 }).splitText(text);

const PEERS = { recursive: langChains(RecursiveCharacterTextSplitter), Markdown: langChains(MarkdownTextSplitter) };
const CONTESTS = [
  { name: "RecursiveSplitter", split: ours(docsluice.RecursiveSplitter), peer: "recursive" },
  { name: "MarkdownSplitter", split: ours(docsluice.MarkdownSplitter), peer: "Markdown" },
  { name: "StructureSplitter", split: ours(docsluice.StructureSplitter), peer: "recursive" },
] as const;

interface Chunk {
  corpus: number;
  span: Span;
  vector: number[];
}

export const tasks = {};

export async function run({ corpus, scratch, report }: Bench): Promise<void> {
  if (!corpus || !existsSync(TRANSFORMERS)) {
    console.log("  It needs npm ci --prefix test/integration, and --corpus with chunking_evaluation in chunking/.");
    return;
  }
  const folder = join(corpus, "chunking");
  const texts = readCorpora(folder);
  const questions = readQuestions(folder).map((question) => inLetters(question, texts[question.corpus] as string));
  const vectorsOf = await openModel(scratch);
  const asked = await vectorsOf(questions.map(({ text }) => text));

  async function score(split: Split, chunkSize: number) {
    const chunks: Chunk[] = [];
    for (const [corpus, text] of texts.entries()) {
      const pieces = await split(text, chunkSize);
      const [spans, vectors] = [locate(pieces, text, corpus), await vectorsOf(pieces)];
      chunks.push(...spans.map((span, at) => ({ corpus, span, vector: vectors[at] as number[] })));
    }
    const recalls = questions.map((question, at) => recall(question, nearest(chunks, asked[at] as number[])));
    return { recalls, chunks: chunks.length };
  }

  for (const chunkSize of CHUNK_SIZES) {
    for (const { name, split, peer } of CONTESTS) {
      const [our, their] = [await score(split, chunkSize), await score(PEERS[peer], chunkSize)];
      const gains = our.recalls.map((value, at) => value - (their.recalls[at] as number));
      report({
        name: `recall at ${RETRIEVED}, ${chunkSize} characters, ${name}`,
        value: mean(our.recalls),
        unit: "%",
        atLeast: Number(mean(their.recalls).toPrecision(3)),
        detail:
          `${mean(gains).toFixed(1)} ± ${standardError(gains).toFixed(1)} over LangChain's ${peer} splitter; ` +
          `${our.chunks} chunks against ${their.chunks}`,
      });
    }
  }
}

/** The built package is copied to where it finds its optional peer, which is too large to install twice. */
async function openModel(scratch: string): Promise<(texts: string[]) => Promise<number[][]>> {
  const installed = join(scratch, "node_modules/docsluice");
  for (const name of ["dist", "package.json"]) cpSync(inPackage(name), join(installed, name), { recursive: true });
  symlinkSync(inPackage("node_modules"), join(installed, "node_modules"));
  symlinkSync(TRANSFORMERS, join(scratch, "node_modules/@huggingface"));
  const { embed, TransformersEmbedder }: typeof import("docsluice/embedders") = await import(
    pathToFileURL(join(installed, "dist/embedders.js")).href
  );
  const embedder = new TransformersEmbedder();
  return async (texts) => {
    const documents = texts.map((pageContent) => ({ pageContent, metadata: {} }));
    const vectors: number[][] = [];
    const options = { cache: CACHE, concurrency: 1, batchSize: 128 };
    for await (const { embedding } of embed(documents, embedder, options)) vectors.push(embedding);
    return vectors;
  };
}

/** Places are counted in letters and digits, so that no splitter loses by the blanks and marks that it drops. */
const lettersOf = (text: string): string => text.replace(/[^\p{L}\p{N}]+/gu, "");

function inLetters(question: Question, text: string): Question {
  const place = (at: number): number => lettersOf(text.slice(0, at)).length;
  return { ...question, references: question.references.map(([start, end]) => [place(start), place(end)]) };
}

/** The part of the text that each chunk carries on with. Headings that it repeats as its first lines do not count. */
function locate(chunks: string[], text: string, corpus: number): Span[] {
  const letters = lettersOf(text);
  let end = 0;
  const spans = chunks.map((chunk): Span => {
    const lines = chunk.split("\n").map(lettersOf);
    const own = lines.map((_, skipped) => lines.slice(skipped).join("")).find((rest) => letters.startsWith(rest, end));
    if (own === undefined) throw new Error(`a chunk of ${CORPORA[corpus]} does not follow the one before it`);
    end += own.length;
    return [end - own.length, end];
  });
  if (end < letters.length) throw new Error(`the end of ${CORPORA[corpus]} was lost`);
  return spans;
}

/** The vectors are of length 1, so their product is their cosine. */
function nearest(chunks: Chunk[], query: number[]): Chunk[] {
  const scored = chunks.map((chunk) => {
    let cosine = 0;
    for (let axis = 0; axis < query.length; axis++) cosine += (query[axis] as number) * (chunk.vector[axis] as number);
    return { chunk, cosine };
  });
  return scored
    .sort((a, b) => b.cosine - a.cosine)
    .slice(0, RETRIEVED)
    .map(({ chunk }) => chunk);
}

/** How much of the answering passages is in the chunks, in percent. */
function recall({ corpus, references }: Question, chunks: Chunk[]): number {
  const spans = chunks.filter((chunk) => chunk.corpus === corpus).map(({ span }) => span);
  const found = references.flatMap(([from, to]) =>
    spans.map(([start, end]) => Math.max(0, Math.min(to, end) - Math.max(from, start))),
  );
  return (100 * sum(found)) / sum(references.map(([from, to]) => to - from));
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]): number => sum(values) / values.length;

function standardError(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1) / values.length);
}
