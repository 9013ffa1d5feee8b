import { join } from "node:path";
import { RecursiveCharacterTextSplitter } from "@langchain/textsplitters";
import { type Document, RecursiveSplitter, type SplitterOptions, tokenLength } from "docsluice";
import { readCorpora, readQuestions, type Span } from "../chunking-corpus.js";
import { type Bench, speedup } from "../harness.js";

const CHUNK_SIZE = 1000;

interface Input {
  folder: string;
  copies: number;
  chunkOverlap: number;
}

const copiesOf = ({ folder, copies }: Input): string[] =>
  Array.from({ length: copies }, () => readCorpora(folder)).flat();
const totalLength = (texts: string[]): number => texts.reduce((sum, { length }) => sum + length, 0);
const lengthOf = (chunks: { pageContent: string }[]): number =>
  totalLength(chunks.map(({ pageContent }) => pageContent));

async function split(texts: string[], options: SplitterOptions): Promise<Document[]> {
  const chunks: Document[] = [];
  const documents = texts.map((pageContent) => ({ pageContent, metadata: {} }));
  for await (const chunk of new RecursiveSplitter(options).transform(documents)) chunks.push(chunk);
  return chunks;
}

export const tasks = {
  async ours(input: Input) {
    const texts = copiesOf(input);
    return async () => lengthOf(await split(texts, { chunkSize: CHUNK_SIZE, chunkOverlap: input.chunkOverlap }));
  },

  async peer(input: Input) {
    const texts = copiesOf(input);
    const splitter = new RecursiveCharacterTextSplitter({ chunkSize: CHUNK_SIZE, chunkOverlap: input.chunkOverlap });
    return async () => lengthOf(await splitter.createDocuments(texts));
  },

  async tokens(input: Input) {
    const [texts, length] = [copiesOf(input), await tokenLength()];
    return async () => lengthOf(await split(texts, { chunkSize: 512, chunkOverlap: input.chunkOverlap, length }));
  },

  async tokenizer(folder: string) {
    const { countTokens } = await import("gpt-tokenizer/encoding/cl100k_base");
    const texts = readCorpora(folder);
    return async () => texts.map((text) => countTokens(text));
  },

  async unspaced(characters: number) {
    const text = Buffer.alloc(characters, "abcdefghij").toString();
    return async () => lengthOf(await split([text], { chunkSize: CHUNK_SIZE }));
  },
};

export async function run({ corpus, measure, report }: Bench): Promise<void> {
  const [small, large] = [await measure("unspaced", 10e6), await measure("unspaced", 40e6)];
  if (small.result !== 10e6 || large.result !== 40e6) throw new Error("text without a space was lost");
  report({
    name: "time for 40 MB without a space, over that for 10 MB",
    value: large.cpuSeconds / small.cpuSeconds,
    unit: "x",
    atMost: 5,
    detail: `10 MB in ${small.cpuSeconds.toFixed(2)} s; linear is 4, quadratic 16`,
  });
  if (!corpus) {
    console.log("  The rest needs --corpus, with the chunking_evaluation corpora in chunking/.");
    return;
  }

  const folder = join(corpus, "chunking");
  const characters = totalLength(readCorpora(folder));
  const checked = async (task: string, input: Input) => {
    const measurement = await measure(task, input);
    // All but the blanks between chunks.
    if ((measurement.result as number) < 0.98 * characters * input.copies) throw new Error(`${task} lost text`);
    return measurement;
  };
  for (const chunkOverlap of [0, 200]) {
    const input = { folder, copies: 20, chunkOverlap };
    const name = `splitting into documents, overlap ${chunkOverlap}, against LangChain`;
    report(speedup(name, await checked("ours", input), await checked("peer", input), { atLeast: 1.5 }));
  }
  // The tokenizer remembers the words that it has seen, so the first pass over a text is the slow one.
  for (const [copies, chunkOverlap] of [
    [1, 0],
    [1, 64],
    [7, 0],
  ] as const) {
    const { cpuSeconds } = await checked("tokens", { folder, copies, chunkOverlap });
    const name = `splitting into 512 tokens, overlap ${chunkOverlap}, ${copies === 1 ? "from cold" : `${copies} passes`}`;
    report({ name, value: (characters * copies) / 1e6 / cpuSeconds, unit: "MB/s", atLeast: 3 });
  }
  const { cpuSeconds } = await measure("tokenizer", folder);
  report({ name: "the tokenizer alone, from cold", value: characters / 1e6 / cpuSeconds, unit: "MB/s" });
  await compareCuts(folder, report);
}

/** Counts the passages that answer the corpus's questions and that no single chunk holds. */
async function compareCuts(folder: string, report: Bench["report"]): Promise<void> {
  const questions = readQuestions(folder);
  const peer = new RecursiveCharacterTextSplitter({ chunkSize: CHUNK_SIZE, chunkOverlap: 0 });
  const totals = { ours: { chunks: 0, cut: 0 }, peer: { chunks: 0, cut: 0 } };
  let references = 0;
  for (const [index, text] of readCorpora(folder).entries()) {
    const passages = questions
      .filter(({ corpus }) => corpus === index)
      .flatMap((question) => question.references)
      .map(([start, end]) => locate(text, [text.slice(start, end).trim()], start)[0] as Span);
    references += passages.length;
    const ours = (await split([text], { chunkSize: CHUNK_SIZE })).map(({ pageContent }) => pageContent);
    for (const [side, chunks] of [
      [totals.ours, ours],
      [totals.peer, await peer.splitText(text)],
    ] as const) {
      const spans = locate(text, chunks, 0);
      side.chunks += spans.length;
      side.cut += passages.filter(([from, to]) => !spans.some(([start, end]) => start <= from && to <= end)).length;
    }
  }
  const { ours, peer: theirs } = totals;
  const detail = "the bound is LangChain's";
  report({ name: `reference spans cut, of ${references}`, value: ours.cut, unit: "", atMost: theirs.cut, detail });
  report({ name: "chunks", value: ours.chunks, unit: "", atMost: theirs.chunks, detail: `${ours.chunks}; ${detail}` });
}

/** Where each of these pieces, which follow one another, stands in the text. */
function locate(text: string, pieces: string[], from: number): Span[] {
  let end = from;
  return pieces.map((piece) => {
    const start = text.indexOf(piece, end);
    if (start === -1) throw new Error("a piece is not in its text");
    end = start + piece.length;
    return [start, end];
  });
}
