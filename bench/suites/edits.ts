import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GenericLoader, MarkdownSplitter, StructureSplitter, syncIndex } from "docsluice";
import type { Bench } from "../harness.js";

const ROWS = 10_000;
const SECTIONS = 170;
const PAGES = 200;
const PAGES_IN_CHAPTER = 20;
const CHUNK_SIZE = 1000;

const WORDS =
  "the a lock weir barge toll gate keeper opens lifts holds passes river canal at by under each old deep".split(" ");

/** Sentences that differ from those of any other seed, and are the same at each run. */
function sentences(seed: number, count: number): string[] {
  let state = seed + 1;
  const word = (): string => {
    state = (state * 48_271) % 2_147_483_647;
    return WORDS[state % WORDS.length] as string;
  };
  return Array.from(
    { length: count },
    (_, at) => `At post ${seed}-${at} ${Array.from({ length: 12 }, word).join(" ")}.`,
  );
}

const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

const csv = (numbers: number[]): string =>
  `boat,toll\n${numbers.map((number) => `Barge ${number},${number % 97}\n`).join("")}`;

const markdown = (): string =>
  range(SECTIONS)
    .flatMap((at) => [`## Lock ${at}`, ...range(8).map((paragraph) => sentences(at * 8 + paragraph, 4).join(" "))])
    .join("\n\n");

/** A page of six paragraphs for each seed. Every twentieth opens a chapter. */
function pdf(seeds: number[]): string {
  const line = (text: string, y: number, size: number): string => `BT /F ${size} Tf 60 ${y} Td (${text}) Tj ET\n`;
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    `<</Type/Pages/Count ${seeds.length}/Kids[${seeds.map((_, at) => `${4 + 2 * at} 0 R`).join(" ")}]>>`,
    "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
  ];
  for (const seed of seeds) {
    const title = seed % PAGES_IN_CHAPTER === 0 ? line(`Chapter ${seed / PAGES_IN_CHAPTER + 1}`, 720, 20) : "";
    const body = sentences(seed, 30).map((text, at) => line(text, 680 - 13 * at - 14 * Math.floor(at / 5), 10));
    const content = title + body.join("");
    objects.push(
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Resources<</Font<</F 3 0 R>>>>/Contents ${objects.length + 2} 0 R>>`,
      `<</Length ${content.length}>>\nstream\n${content}\nendstream`,
    );
  }
  let file = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [at, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${at + 1} 0 obj\n${object}\nendobj\n`;
  }
  return `${file}${table}trailer\n<</Size ${objects.length + 1}/Root 1 0 R>>\nstartxref\n${file.length}\n%%EOF\n`;
}

interface Edit {
  name: string;
  file: string;
  before(): string;
  make(path: string): void;
}

const EDITS: Edit[] = [
  {
    name: "a row at the top of a CSV file",
    file: "tolls.csv",
    before: () => csv(range(ROWS)),
    make: (path) => writeFileSync(path, csv([ROWS, ...range(ROWS)])),
  },
  {
    name: "a letter added to a Markdown file",
    file: "locks.md",
    before: markdown,
    make: (path) => writeFileSync(path, markdown().replace("post 20-1", "posts 20-1")),
  },
  {
    name: "a page added to a PDF",
    file: "canal.pdf",
    before: () => pdf(range(PAGES)),
    make: (path) => writeFileSync(path, pdf(range(PAGES).toSpliced(3, 0, PAGES + 1))),
  },
  {
    name: "that PDF renamed",
    file: "canal.pdf",
    before: () => pdf(range(PAGES)),
    make: (path) => renameSync(path, path.replace("canal.pdf", "waterway.pdf")),
  },
];

/** Nothing is timed: the figures are counts. */
export const tasks = {};

export async function run({ scratch, report }: Bench): Promise<void> {
  const nothing = async (): Promise<void> => {};
  const index = { upsert: nothing, updateMetadata: nothing, delete: nothing };
  const embedder = { embedDocuments: async (texts: string[]) => texts.map(() => [1]), embedQuery: async () => [1] };
  for (const Splitter of [StructureSplitter, MarkdownSplitter]) {
    for (const [at, { name, file, before, make }] of EDITS.entries()) {
      const folder = join(scratch, `${Splitter.name}-${at}`);
      mkdirSync(folder);
      writeFileSync(join(folder, file), before());
      const transformers = [new Splitter({ chunkSize: CHUNK_SIZE })];
      const loader = GenericLoader.from(folder, { ids: "content", transformers });
      const options = { state: `${folder}.state`, embedder };
      const first = await syncIndex(loader, index, options);
      make(join(folder, file));
      const { embedded, upserted, updated, deleted } = await syncIndex(loader, index, options);
      const detail = `of ${first.upserted} chunks; ${upserted} upserted, ${updated} updated, ${deleted} deleted`;
      report({ name: `${name}, ${Splitter.name}`, value: embedded, unit: "embedded", detail });
    }
  }
}
