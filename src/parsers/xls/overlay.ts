import { caption } from "../../kit/drawing/chart.js";
import { ART, bodyOf, propertiesOf, recordsIn, shapesIn, wordsOfShape } from "../../kit/drawing/office-art.js";
import { imageBlocks } from "../../kit/office/inline-builder.js";
import { tidyCellText } from "../../kit/sheet/binary-cells.js";
import { commentBlock } from "../../kit/sheet/readings.js";
import { cellName } from "../../kit/table/cell-name.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Globals } from "./globals.js";
import { type BiffRecord, RecordCursor } from "./records.js";

const RECORD = { note: 0x1c, object: 0x5d, drawing: 0xec, objectText: 0x1b6 };
const CHART = { start: 0x1002, text: 0x100d, label: 0x1025, link: 0x1027 };
const CHART_KINDS: ReadonlyMap<number, string> = new Map([
  [0x1017, "bar"],
  [0x1018, "line"],
  [0x1019, "pie"],
  [0x101a, "area"],
  [0x101b, "scatter"],
  [0x103e, "radar"],
  [0x103f, "surface"],
  [0x1040, "radar"],
]);
const TITLE_LINK = 1;
const AXIS_LINKS = new Set([2, 3, 7]);
const NOTE_OBJECT = 0x19;
/** In Excel 95, the row of a record that goes on with the note before it. */
const MORE_OF_NOTE = 0xffff;

const OVERLAY_RECORDS = new Set([...Object.values(RECORD), ...Object.values(CHART), ...CHART_KINDS.keys()]);
export const isOverlayRecord = (type: number): boolean => OVERLAY_RECORDS.has(type);

/** The text boxes, pictures' descriptions, charts' captions and comments of a sheet. */
export function readOverlay(records: BiffRecord[], sheet: string, globals: Globals): BlockInit[] {
  const boxes: BlockInit[] = [];
  const noteTexts = new Map<number, string>();
  const notes: { cell: string; author: string; text: string }[] = [];
  let object: Buffer | undefined;
  for (const record of records) {
    const { type, body } = record;
    if (type === RECORD.object) object = body;
    else if (type === RECORD.objectText) {
      const text = textOfObject(record);
      if (object?.[4] === NOTE_OBJECT) noteTexts.set(object.readUInt16LE(6), text);
      else for (const line of text.split("\n").filter(Boolean)) boxes.push({ type: "paragraph", text: line });
    } else if (type === RECORD.note) {
      const [row, last] = [body.readUInt16LE(0), notes.at(-1)];
      const cell = cellName(body.readUInt16LE(2), row + 1);
      if (globals.version === 8)
        notes.push({ cell, author: globals.text(record, 8, 2), text: noteTexts.get(body.readUInt16LE(6)) ?? "" });
      else if (row === MORE_OF_NOTE && last) last.text += globals.text(record, 4, 2);
      else notes.push({ cell, author: "", text: globals.text(record, 4, 2) });
    }
  }
  return [
    ...wordsOfDrawing(records),
    ...boxes,
    ...chartCaptions(records, globals),
    ...notes.map(({ cell, author, text }) => commentBlock(sheet, cell, author, text)),
  ];
}

/** The record has the text's length, and its continuations have the characters. */
function textOfObject(record: BiffRecord): string {
  const cursor = new RecordCursor(record, record.body.length);
  const length = record.body.readUInt16LE(10);
  return length === 0 || cursor.isDone ? "" : tidyCellText(cursor.characters(length, (cursor.number(1) & 1) === 1));
}

function wordsOfDrawing(records: BiffRecord[]): BlockInit[] {
  const pieces = records.flatMap(({ type, body, continuations }) =>
    type === RECORD.drawing ? [body, ...continuations] : type === RECORD.object ? continuations : [],
  );
  return recordsIn(bodyOf(Buffer.concat(pieces), ART.drawing))
    .flatMap((record) => shapesIn(record))
    .map((shape) => wordsOfShape(propertiesOf(shape)))
    .flatMap(({ description, wordArt }) => (wordArt ? { type: "paragraph", text: wordArt } : imageBlocks(description)));
}

function chartCaptions(records: BiffRecord[], globals: Globals): BlockInit[] {
  const charts: { kind?: string; title: string; axes: string[] }[] = [];
  let text = "";
  for (const record of records) {
    const { type, body } = record;
    const chart = charts.at(-1);
    if (type === CHART.start) charts.push({ title: "", axes: [] });
    else if (type === CHART.label) text = "";
    else if (type === CHART.text) text = globals.text(record, 2, 1);
    else if (chart && type === CHART.link && body[0] === TITLE_LINK) chart.title = text;
    else if (chart && type === CHART.link && AXIS_LINKS.has(body[0] ?? 0)) chart.axes.push(text);
    else if (chart) chart.kind ??= CHART_KINDS.get(type);
  }
  return charts.map(({ kind = "", title, axes }) => caption(kind, title, axes));
}
