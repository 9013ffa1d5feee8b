import { DocsluiceError, detailOf } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { Block, OutputFormat } from "../../model/blocks.js";
import type { Document } from "../../model/document.js";
import { writeBlocks } from "../../writers/write.js";
import type { Package } from "../office/package.js";
import type { Row } from "../table/header.js";
import { rowDocuments } from "../table/row-documents.js";
import type { WorkbookOptions } from "./options.js";
import { tablesOf } from "./tables.js";

export interface Sheet {
  name: string;
  hidden: boolean;
  rows(): AsyncIterable<Row[]>;
  /** What lies over the cells: text boxes, comments, the titles of charts. It is asked for after the rows. */
  overlay(): Promise<Block[]>;
}

export interface Workbook {
  file: Package;
  sheets: Iterable<Sheet> | AsyncIterable<Sheet>;
  /** The sheets' names, if they are known before their rows are read. */
  names?: string[];
  /** What its options are called in messages. */
  kind: "xlsx" | "ods";
}

/** About what a cell costs in memory beside its text. */
const CELL_BYTES = 16;

export async function* workbookDocuments(
  { file, sheets, names, kind }: Workbook,
  options: WorkbookOptions,
  format: OutputFormat | undefined,
): AsyncGenerator<Document> {
  const wanted = options.sheets && [options.sheets].flat();
  const checkNames = (all: string[]): void => {
    const missing = wanted?.find((name) => !all.includes(name));
    if (missing === undefined) return;
    const detail = `has no sheet "${missing}". Its sheets are: ${all.join(", ")}.`;
    throw new DocsluiceError("INVALID_OPTION", detail, { source: file.source });
  };
  if (names) checkNames(names);
  const seen: string[] = [];
  let isEmpty = true;
  for await (const sheet of sheets) {
    seen.push(sheet.name);
    if (wanted && !wanted.includes(sheet.name)) continue;
    if (sheet.hidden && !wanted && !options.hiddenSheets) {
      file.warn("HIDDEN_SHEET", `the hidden sheet "${sheet.name}" was skipped. Set ${kind}.hiddenSheets to load it.`);
      continue;
    }
    const metadata = { sheet_name: sheet.name };
    try {
      const blocks: Block[] = [];
      let firstIndex = 0;
      let lastIndex = -1;
      for await (const { title, header, batches } of tablesOf(sheet.rows(), options)) {
        if (options.split === "sheet") {
          blocks.push({ type: "paragraph", text: title }, await asTable(file, batches, header));
          continue;
        }
        const table = {
          source: file.source,
          batches,
          metadata: title ? { ...metadata, table_title: title } : metadata,
        };
        for await (const document of rowDocuments(table, { ...options, header }, file.context)) {
          isEmpty = false;
          // Rows count on through all the tables of a sheet.
          lastIndex = firstIndex + (document.metadata.row_index as number);
          document.metadata.row_index = lastIndex;
          yield document;
        }
        firstIndex = lastIndex + 1;
      }
      for (const block of await sheet.overlay()) blocks.push(block);
      if (blocks.length === 0) continue;
      isEmpty = false;
      yield {
        pageContent: writeBlocks([{ type: "heading", level: 2, text: sheet.name }, ...blocks], format),
        metadata,
      };
    } catch (error) {
      if (!(error instanceof DocsluiceError) || error.code !== "INVALID_OPTION") throw error;
      const detail = `the sheet "${sheet.name}" ${detailOf(error)} Set ${kind}.sheets to choose the sheets.`;
      throw new DocsluiceError(error.code, detail, { source: file.source });
    }
  }
  checkNames(seen);
  if (isEmpty) file.warn("NO_TEXT", "has no text.");
}

/** Without the columns that are empty throughout. */
async function asTable(file: Package, batches: AsyncIterable<Row[]>, header: boolean | string[]): Promise<Block> {
  const { limits } = file.context;
  const table = Array.isArray(header) ? [header] : [];
  let size = 0;
  for await (const batch of batches) {
    for (const { cells } of batch) {
      table.push(cells);
      for (const cell of cells) size += CELL_BYTES + cell.length;
    }
    if (size > limits.maxBlobBytes) throw limitExceeded(file.source, "a sheet as one document", "maxBlobBytes", limits);
  }
  const used: boolean[] = [];
  for (const cells of table) for (const [column, cell] of cells.entries()) used[column] ||= cell !== "";
  // A Markdown table must have a header, so its columns are named as a row's are.
  if (header === false) table.unshift(used.map((_, column) => `column_${column + 1}`));
  return { type: "table", rows: table.map((cells) => cells.filter((_, column) => used[column])) };
}

/** Such as "B7". */
export function cellName(column: number, line: number): string {
  let letters = "";
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26)) {
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  }
  return letters + line;
}

export function commentBlock(cell: string, author: string, text: string): Block {
  // Excel starts a note with its author's name.
  const words = author && text.startsWith(`${author}:`) ? text.slice(author.length + 1) : text;
  return { type: "paragraph", text: `Comment on ${cell}${author && ` by ${author}`}: ${words.trim()}` };
}
