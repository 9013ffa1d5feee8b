import { closeSync, createReadStream, openSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { type Bench, count, type Measurement, speedup } from "../harness.js";

const MB = 1e6;
const MAX_MEMORY_MB = 150;
const CITIES = ["Leeds", "São Paulo", "Kraków", "Osaka", "Nairobi", "Portland, Oregon", "Zürich"];
const WORDS = "the lock keeper opened both gates before noon and logged a narrow boat heading north".split(" ");

export const tasks = {
  async ours(path: string) {
    const { GenericLoader } = await import("docsluice");
    return () => count(GenericLoader.from(path));
  },

  async langchain(path: string) {
    const { CSVLoader } = await import("@langchain/community/document_loaders/fs/csv");
    return async () => (await new CSVLoader(path).load()).length;
  },

  /** It only parses: it makes no text, metadata or ids. */
  async streamJson(path: string) {
    const { streamArray } = await import("stream-json/streamers/stream-array.js");
    return () => count(createReadStream(path).pipe(streamArray.withParserAsStream()));
  },
};

function recordAt(index: number) {
  const note = Array.from({ length: 4 + (index % 9) }, (_, at) => WORDS[(index * 7 + at * 3) % WORDS.length]);
  return {
    id: index,
    name: `Customer ${(index * 7919) % 100_003}`,
    email: `user${index}@example.com`,
    city: CITIES[index % CITIES.length] as string,
    joined: `20${10 + (index % 15)}-0${1 + (index % 9)}-${10 + (index % 18)}`,
    balance: ((index * 104_729) % 1_000_000) / 100,
    active: index % 3 > 0,
    note: note.join(" "),
  };
}

interface Layout {
  start: string;
  record(index: number): string;
  end: string;
}

const csv = (quotes: (cell: string) => boolean): Layout => ({
  start: `${Object.keys(recordAt(0))}\n`,
  record: (index) => `${Object.values(recordAt(index)).map((cell) => (quotes(`${cell}`) ? `"${cell}"` : cell))}\n`,
  end: "",
});
const CSV = csv((cell) => cell.includes(","));
const QUOTED_CSV = csv(() => true);
const JSON_ARRAY: Layout = {
  start: "[",
  record: (index) => `${index > 0 ? "," : ""}\n${JSON.stringify(recordAt(index))}`,
  end: "\n]\n",
};

/** Returns how many records it took to reach the size. */
function generate(path: string, { start, record, end }: Layout, bytes: number): number {
  const file = openSync(path, "w");
  let records = 0;
  for (let written = writeSync(file, start); written < bytes; ) {
    written += writeSync(file, Array.from({ length: 1000 }, () => record(records++)).join(""));
  }
  writeSync(file, end);
  closeSync(file);
  return records;
}

export async function run({ scratch, measure, report }: Bench): Promise<void> {
  const checked = async (task: string, path: string, records: number, runs?: number): Promise<Measurement> => {
    const measurement = await measure(task, path, { runs });
    if (measurement.result !== records) throw new Error(`${task} read ${measurement.result} of ${records} records`);
    return measurement;
  };
  const reportMemory = (name: string, { memoryMb, cpuSeconds }: Measurement): void => {
    const detail = `cpu: ${cpuSeconds.toFixed(1)} s`;
    report({ name: `${name}, peak memory`, value: memoryMb, unit: "MB", atMost: MAX_MEMORY_MB, detail });
  };

  const cases = [
    ["CSV", "rows.csv", CSV, "langchain", "LangChain's CSVLoader", 1.2],
    ["CSV, all quoted", "quoted.csv", QUOTED_CSV, "langchain", "LangChain's CSVLoader", 1.2],
    ["JSON array", "items.json", JSON_ARRAY, "streamJson", "stream-json", 2],
  ] as const;
  for (const [name, file, layout, peer, peerName, atLeast] of cases) {
    const path = join(scratch, file);
    const records = generate(path, layout, 50 * MB);
    const ours = await checked("ours", path, records);
    report(speedup(`50 MB ${name}, against ${peerName}`, ours, await checked(peer, path, records), { atLeast }));
    reportMemory(`50 MB ${name}`, ours);
    if (layout !== QUOTED_CSV)
      reportMemory(`500 MB ${name}`, await checked("ours", path, generate(path, layout, 500 * MB), 1));
    rmSync(path);
  }
}
