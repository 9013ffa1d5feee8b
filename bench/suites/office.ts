import { once } from "node:events";
import { createWriteStream, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { unzipSync, Zip, ZipDeflate, zipSync } from "fflate";
import { type Bench, type Measurement, speedup } from "../harness.js";

const ROWS = 50_000;
/** The corpus is small, so it is read several times, and start-up does not decide the ratio. */
const ROUNDS = { docx: 3, pptx: 10 };

const SLIDES = 30;

interface Files {
  paths: string[];
  rounds: number;
}

/** Times a loader over files, and gives how many characters it read. */
function overFiles({ paths, rounds }: Files, load: (path: string) => Promise<{ pageContent: string }[]>) {
  return async (): Promise<number> => {
    let characters = 0;
    for (let round = 0; round < rounds; round++) {
      for (const path of paths) for (const { pageContent } of await load(path)) characters += pageContent.length;
    }
    return characters;
  };
}

// Both sides load their code at the first file, so each reads one before the clock starts.
export const tasks = {
  async ours(files: Files) {
    const { loadDocuments } = await import("docsluice");
    const load = (path: string) => loadDocuments(path, { onWarning() {} });
    await load(files.paths[0] as string);
    return overFiles(files, load);
  },

  async langchain(files: Files) {
    const Loader = files.paths[0]?.endsWith(".docx")
      ? (await import("@langchain/community/document_loaders/fs/docx")).DocxLoader
      : (await import("@langchain/community/document_loaders/fs/pptx")).PPTXLoader;
    const load = (path: string) => new Loader(path).load();
    await load(files.paths[0] as string);
    return overFiles(files, load);
  },

  async ourRows(path: string) {
    const { GenericLoader } = await import("docsluice");
    return async () => {
      let rows = 0;
      for await (const { pageContent } of GenericLoader.from(path)) if (pageContent.includes("note: ")) rows++;
      return rows;
    };
  },

  async readExcelFile(path: string) {
    const { readSheet } = await import("read-excel-file/node");
    return async () => (await readSheet(path)).length - 1;
  },
};

export async function run(bench: Bench): Promise<void> {
  await sheets(bench);
  const { corpus, scratch, measure, report } = bench;
  if (!corpus) return console.log("office: no --corpus, so word recall and the speed of DOCX and PPTX are skipped");
  await recall(bench, corpus);
  const compare = async (name: string, files: Files, atLeast: number): Promise<void> => {
    const [ours, peer] = [await measure("ours", files), await measure("langchain", files)];
    const [read, readByPeer] = [ours.result as number, peer.result as number];
    if (readByPeer === 0 || read < readByPeer * 0.9)
      throw new Error(`${name}: we read ${read} characters, LangChain ${readByPeer}`);
    report(speedup(`${name}, against LangChain`, ours, peer, { atLeast }));
  };
  const all = readdirSync(corpus, { recursive: true, encoding: "utf8" })
    .map((path) => join(corpus, path))
    .sort();
  const [documents = [], decks = []] = [".docx", ".pptx"].map((extension) =>
    all.filter((path) => path.endsWith(extension)),
  );
  await compare(`${documents.length} DOCX files, ${ROUNDS.docx} times`, { paths: documents, rounds: ROUNDS.docx }, 6);
  await compare(`${decks.length} PPTX files, ${ROUNDS.pptx} times`, { paths: decks, rounds: ROUNDS.pptx }, 3);
  const longer = decks.map((path, at) => lengthen(path, join(scratch, `${at}.pptx`)));
  await compare(`the same at ${SLIDES} slides each`, { paths: longer, rounds: ROUNDS.pptx }, 3);
}

/** A copy of a deck with its slides repeated, since the corpus has none as long as a real talk. */
function lengthen(from: string, to: string): string {
  const parts = unzipSync(readFileSync(from));
  const count = Object.keys(parts).filter((name) => /^ppt\/slides\/slide\d+\.xml$/.test(name)).length;
  const append = (name: string, endTag: string, xml: string): void => {
    parts[name] = Buffer.from(
      Buffer.from(parts[name] ?? "")
        .toString()
        .replace(endTag, xml + endTag),
    );
  };
  for (let number = count + 1; number <= SLIDES; number++) {
    for (const name of ["ppt/slides/slide#.xml", "ppt/slides/_rels/slide#.xml.rels"]) {
      parts[name.replace("#", `${number}`)] = parts[
        name.replace("#", `${(number % count) + 1}`)
      ] as Uint8Array<ArrayBuffer>;
    }
    const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/slide";
    append("ppt/presentation.xml", "</p:sldIdLst>", `<p:sldId id="${9000 + number}" r:id="copy${number}"/>`);
    append(
      "ppt/_rels/presentation.xml.rels",
      "</Relationships>",
      `<Relationship Id="copy${number}" Type="${type}" Target="slides/slide${number}.xml"/>`,
    );
  }
  writeFileSync(to, zipSync(parts));
  return to;
}

async function sheets({ scratch, measure, report }: Bench): Promise<void> {
  const read = async (task: string, rows: number, runs?: number): Promise<Measurement> => {
    const path = join(scratch, `${rows}.xlsx`);
    if (!existsSync(path)) await writeWorkbook(path, rows);
    const measurement = await measure(task, path, { runs });
    if (measurement.result !== rows) throw new Error(`${task} read ${measurement.result} of ${rows} rows`);
    return measurement;
  };
  const ours = await read("ourRows", ROWS);
  report(
    speedup("XLSX of 50,000 rows, against read-excel-file", ours, await read("readExcelFile", ROWS), { atLeast: 1.2 }),
  );
  report({ name: "memory for that sheet", value: ours.memoryMb, unit: "MB", atMost: 200 });
  const large = await read("ourRows", ROWS * 10, 1);
  report({
    name: "memory at ten times the rows, with the same shared strings",
    value: large.memoryMb,
    unit: "MB",
    atMost: 200,
  });
}

/** Orders in ten columns of text, numbers, dates and money, in the XML that Excel writes. */
async function writeWorkbook(path: string, rows: number): Promise<void> {
  const out = createWriteStream(path);
  const zip = new Zip((_, chunk, isLast) => (isLast ? out.end(chunk) : out.write(chunk)));
  const add = (name: string, pieces: Iterable<string>): void => {
    const member = new ZipDeflate(name, { level: 1 });
    zip.add(member);
    for (const piece of pieces) member.push(Buffer.from(piece));
    member.push(new Uint8Array(), true);
  };
  const schemas = "http://schemas.openxmlformats.org";
  const main = `xmlns="${schemas}/spreadsheetml/2006/main"`;
  const related = (targets: Record<string, string>): string[] => [
    `<Relationships xmlns="${schemas}/package/2006/relationships">`,
    ...Object.entries(targets).map(
      ([kind, target]) =>
        `<Relationship Id="${kind}" Type="${schemas}/officeDocument/2006/relationships/${kind}" Target="${target}"/>`,
    ),
    "</Relationships>",
  ];
  const header = ["id", "customer", "city", "ordered", "quantity", "price", "discount", "weight", "paid", "note"];
  const texts = [...header, ...Array.from({ length: ROWS }, (_, at) => `Text number ${at} of the orders`)];
  function* sheet(): Generator<string> {
    const text = (at: number): string => `t="s"><v>${header.length + (at % ROWS)}`;
    const rowOf = (line: number, cells: string[]): string =>
      `<row r="${line}" spans="1:10">${cells.map((cell, at) => `<c r="${"ABCDEFGHIJ"[at]}${line}"${cell[0] === ">" ? "" : " "}${cell}</v></c>`).join("")}</row>`;
    let xml = `<worksheet ${main}><dimension ref="A1:J${rows + 1}"/><sheetData>${rowOf(
      1,
      header.map((_, at) => `t="s"><v>${at}`),
    )}`;
    for (let row = 0; row < rows; row++) {
      const mixed = (row * 7919) % 100_003;
      xml += rowOf(row + 2, [
        `><v>${100_000 + row}`,
        text(mixed % 5000),
        text(mixed % 200),
        // New dates keep coming, as in a log, so that anything which remembers cells shows in the memory.
        `s="1"><v>${44_000 + 1 / 3 + Math.floor(row / 300)}`,
        `><v>${mixed % 40}`,
        `s="2"><v>${mixed / 100}`,
        `s="3"><v>${(mixed % 30) / 100}`,
        `><v>${mixed / 7}`,
        `t="b"><v>${mixed % 2}`,
        text(row),
      ]);
      if (row % 1000 !== 0) continue;
      yield xml;
      xml = "";
    }
    yield `${xml}</sheetData></worksheet>`;
  }
  add("_rels/.rels", related({ officeDocument: "xl/workbook.xml" }));
  add(
    "xl/_rels/workbook.xml.rels",
    related({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml", sharedStrings: "sharedStrings.xml" }),
  );
  add("xl/workbook.xml", [
    `<workbook ${main} xmlns:r="${schemas}/officeDocument/2006/relationships"><sheets><sheet name="Orders" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
  ]);
  add("xl/styles.xml", [
    `<styleSheet ${main}><cellXfs>${[0, 14, 4, 9].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
  ]);
  add("xl/sharedStrings.xml", [`<sst ${main}>${texts.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`]);
  add("xl/worksheets/sheet1.xml", sheet());
  zip.end();
  await once(out, "close");
}

/** The distinct words of a text. A reference's comments and entities are markup, not words. */
function wordsOf(text: string): Set<string> {
  const plain = text.replace(/<!--.*?-->|&(?:amp|lt|gt);/g, " ");
  return new Set(
    plain
      .normalize("NFKC")
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu),
  );
}

/** The mean share of each reference's words that we give. A workbook is read by sheet, as its reference is. */
async function recall({ report }: Bench, corpus: string): Promise<void> {
  const { loadDocuments } = await import("docsluice");
  const byFormat = new Map<string, { name: string; share: number }[]>();
  for (const folder of ["docx", "pptx", "xlsx", "odf"].map((name) => join(corpus, "docling", name))) {
    for (const name of readdirSync(join(folder, "sources"))) {
      const reference = join(folder, "groundtruth", `${name}.md`);
      const wanted = existsSync(reference) ? [...wordsOf(readFileSync(reference, "utf8"))] : [];
      if (wanted.length === 0) continue;
      const bySheet = { split: "sheet" } as const;
      const documents = await loadDocuments(join(folder, "sources", name), {
        xlsx: bySheet,
        ods: bySheet,
        onWarning() {},
      });
      const found = wordsOf(documents.map(({ pageContent }) => pageContent).join("\n"));
      const format = extname(name).slice(1).replace("xlsm", "xlsx").toUpperCase();
      const share = wanted.filter((word) => found.has(word)).length / wanted.length;
      byFormat.set(format, [...(byFormat.get(format) ?? []), { name, share }]);
    }
  }
  for (const [format, files] of byFormat) {
    const [worst] = files.toSorted((a, b) => a.share - b.share);
    const value = (100 * files.reduce((sum, { share }) => sum + share, 0)) / files.length;
    const detail = `${files.length} files; the lowest is ${worst?.name} at ${(100 * (worst?.share ?? 0)).toFixed(1)}%`;
    report({ name: `${format} word recall`, value, unit: "%", atLeast: 98, detail });
  }
}
