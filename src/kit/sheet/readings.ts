import { DocsluiceError, detailOf } from "../../core/errors.js";
import { mapped } from "../../core/iterables.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { explainOverrun } from "../compound/damage.js";
import { isMalformed, type OfficeFile } from "../office/file.js";
import { findParts, type PartFinder, TableFinder } from "../table/finder.js";
import type { Row } from "../table/row.js";
import { rowReadings } from "../table/row-readings.js";
import { tableBlocks } from "../table/table-blocks.js";
import { HiddenCells } from "./hidden.js";
import { emptyLayout, type SheetLayout } from "./layout.js";
import type { WorkbookOptions } from "./options.js";
import { SideBySide } from "./side-by-side.js";

export interface Sheet {
  name: string;
  hidden: boolean;
  /** It must be filled in by the time that the first rows are given. */
  layout?: SheetLayout;
  rows(): AsyncIterable<Row[]>;
  /** What lies over the cells: text boxes, comments, the titles of charts. It is asked for after the rows. */
  overlay(): Promise<BlockInit[]>;
}

type WorkbookFile = Pick<OfficeFile, "source" | "context" | "warn">;

export interface Workbook {
  file: WorkbookFile;
  sheets: Iterable<Sheet> | AsyncIterable<Sheet>;
  /** The sheets' names, if they are known before their rows are read. */
  names?: string[];
  /** What its options are called in messages. */
  kind: "xlsx" | "ods";
}

export async function* workbookReadings(
  { file, sheets, names, kind }: Workbook,
  options: WorkbookOptions,
): AsyncGenerator<Reading | Iterable<Reading>> {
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
  const noted = (reading: Reading): Reading => {
    isEmpty = false;
    return reading;
  };
  for await (const sheet of sheets) {
    seen.push(sheet.name);
    if (wanted && !wanted.includes(sheet.name)) continue;
    if (sheet.hidden && !wanted && !options.hiddenSheets) {
      file.warn("HIDDEN_SHEET", `the hidden sheet "${sheet.name}" was skipped. Set ${kind}.hiddenSheets to load it.`);
      continue;
    }
    const { origin, parts, hidden } = openSheet(sheet, file.source, kind, options);
    const isWhole = options.split === "sheet";
    const blocks = isWhole ? await tableBlocks(parts, origin, file.context) : [];
    if (!isWhole)
      for await (const batch of rowReadings(parts, origin, options, file.context)) yield mapped(batch, noted);
    const unseen = hidden.describe(isWhole);
    if (unseen) {
      file.warn(
        "HIDDEN_CELLS",
        `the sheet "${sheet.name}" was read with its ${unseen}. Set ${kind}.skipHidden to leave out what is hidden.`,
      );
    }
    const all = blocks.concat(await sheet.overlay());
    if (all.length === 0) continue;
    yield noted({ blocks: [{ type: "heading", level: 2, text: sheet.name }, ...all], metadata: origin.metadata() });
  }
  checkNames(seen);
  if (isEmpty) file.warn("NO_TEXT", "has no text.");
}

function openSheet(sheet: Sheet, source: string, kind: Workbook["kind"], options: WorkbookOptions) {
  const metadata = { sheet_name: sheet.name };
  const layout = sheet.layout ?? emptyLayout();
  const hidden = new HiddenCells(layout, options.skipHidden ?? false);
  return {
    origin: {
      source,
      sheet: sheet.name,
      metadata: () => metadata,
      advice: ` Set ${kind}.sheets to choose the sheets.`,
    },
    parts: findParts(sheet.rows(), () => hidden.watch(finderFor(options, layout))),
    hidden,
  };
}

/** A damaged sheet is a failure of its own, after the rows that could be read. */
export async function* reportingDamage(
  rows: AsyncIterable<Row[]>,
  file: OfficeFile,
  name: string,
): AsyncGenerator<Row[]> {
  try {
    yield* rows;
  } catch (thrown) {
    const error = explainOverrun(thrown, file.source);
    if (!isMalformed(error)) throw error;
    file.context.fail(file.malformed(`the sheet "${name}": ${detailOf(error)}`));
  }
}

function finderFor(options: WorkbookOptions, layout: SheetLayout): PartFinder {
  // A header or columns that the options name are those of one table.
  const isOneTable = options.header !== undefined || options.contentColumns || options.metadataColumns;
  return isOneTable ? new TableFinder(options, layout) : new SideBySide(options, layout);
}

export function commentBlock(sheet: string, cell: string, author: string, text: string): BlockInit {
  // Excel starts a note with its author's name.
  const words = author && text.startsWith(`${author}:`) ? text.slice(author.length + 1) : text;
  return {
    type: "paragraph",
    text: `Comment on ${cell}${author && ` by ${author}`}: ${words.trim()}`,
    role: "comment",
    locations: [{ type: "cells", sheet, cells: cell }],
  };
}
