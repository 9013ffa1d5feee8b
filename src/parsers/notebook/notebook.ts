import { stripVTControlCharacters } from "node:util";
import type { Blob } from "../../blob/blob.js";
import type { Context } from "../../core/context.js";
import { DocsluiceError, messageOf } from "../../core/errors.js";
import type { Metadata } from "../../core/metadata.js";
import { isRecord } from "../../core/options.js";
import { normalizeLineEnds } from "../../core/text.js";
import { pictureOfDataUri } from "../../kit/pictures/data-uri.js";
import type { BlockInit } from "../../model/blocks.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import { markdownBlocks } from "../../model/markdown/blocks.js";
import { imageOf } from "../../model/pictures.js";
import { verbatim } from "../../model/verbatim.js";
import type { OptionsOf } from "../format.js";
import { WebPage } from "../html/html.js";
import { fieldsOf, type JsonObject, objectsIn, storedText } from "./fields.js";
import type { NOTEBOOK } from "./options.js";
import { pictureOfBundle, splitAtPictures } from "./pictures.js";

const STRING_OR_NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|Infinity/g;
const DATA_URI = /data:[\w.+/-]{0,100};base64,[\w+/=-]*/g;
/** What Python prints for a picture or a widget, such as `<Figure size 640x480 with 1 Axes>`. */
const PLACEHOLDER = /^<[^<>\n]*>$/;

export async function* parseNotebook(
  blob: Blob,
  context: Context,
  options: OptionsOf<typeof NOTEBOOK>,
): AsyncGenerator<Reading> {
  const { source } = blob;
  const { outputs = true } = options.notebook ?? {};
  const { text } = await blob.decode(context);
  if (!/\S/.test(text)) return;
  const { cells, about } = readNotebook(text, source);
  const language = storedText(
    fieldsOf(about.language_info).name ?? fieldsOf(about.kernelspec).language ?? about.language,
  );
  const parts: BlockInit[][] = [];
  let heading: string | undefined;
  for (const cell of cells) {
    const content = normalizeLineEnds(storedText(cell.source ?? cell.input));
    if (cell.cell_type === "code") {
      parts.push(code(content, language || storedText(cell.language)));
      if (outputs)
        for (const output of objectsIn(cell.outputs))
          parts.push(imagesOf(output, context), outputBlocks(output, source, context));
    } else if (cell.cell_type === "raw") parts.push(code(content));
    else if (cell.cell_type === "heading") {
      heading ??= content;
      parts.push([{ type: "heading", level: Number(cell.level) || 1, text: content }]);
    } else {
      heading ??= /^# +(.+)/m.exec(content.split("```", 1)[0] ?? "")?.[1];
      for (const part of context.images ? splitAtPictures(content, fieldsOf(cell.attachments)) : [content])
        parts.push(typeof part === "string" ? prose(part, context) : [part]);
    }
  }
  const blocks = parts.flat();
  if (!showsText(blocks)) return;
  const metadata: Metadata = {};
  const title = storedText(about.title) || heading?.trim();
  const author = [about.authors]
    .flat()
    .map((one) => storedText(isRecord(one) ? one.name : one))
    .filter(Boolean)
    .join(", ");
  if (title) metadata.title = title;
  if (author) metadata.author = author;
  if (language) metadata.kernel_language = language;
  yield { blocks, metadata };
}

function readNotebook(text: string, source: string): { cells: JsonObject[]; about: JsonObject } {
  let notebook: JsonObject;
  try {
    notebook = fieldsOf(parsePythonJson(text));
  } catch (cause) {
    const detail = `the notebook is not valid JSON (${messageOf(cause).replace(/\s+/g, " ")}). It may be cut short, or hold a merge conflict.`;
    throw new DocsluiceError("MALFORMED", detail, { source, cause });
  }
  // Version 3 keeps its cells in worksheets.
  const sheets = Array.isArray(notebook.worksheets) ? objectsIn(notebook.worksheets) : [notebook];
  if (!sheets.every((sheet) => Array.isArray(sheet.cells))) {
    const detail = 'it has no list of cells, so it is no notebook. To read it as JSON, set parser: "json".';
    throw new DocsluiceError("MALFORMED", detail, { source });
  }
  return { cells: sheets.flatMap((sheet) => objectsIn(sheet.cells)), about: fieldsOf(notebook.metadata) };
}

/** Python writes NaN and Infinity, as in a chart's data, and Jupyter reads them. */
function parsePythonJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(
      text.replace(STRING_OR_NOT_FINITE, (found) => (found.startsWith('"') ? found : "0".padEnd(found.length))),
    );
  }
}

function imagesOf(output: JsonObject, { images }: Context): BlockInit[] {
  const picture = images && pictureOfBundle(output.data ? fieldsOf(output.data) : output);
  return picture ? [imageOf(picture)] : [];
}

/** The richest form of an output that is text. */
function outputBlocks(output: JsonObject, source: string, context: Context): BlockInit[] {
  if (output.ename !== undefined) return code(printed(`${storedText(output.ename)}: ${storedText(output.evalue)}`));
  const data = fieldsOf(output.data);
  const markdown = prose(storedText(data["text/markdown"] ?? data["text/latex"] ?? output.latex), context);
  if (markdown.length > 0) return markdown;
  const pictureAt = context.images ? pictureOfDataUri : undefined;
  const html = new WebPage(storedText(data["text/html"] ?? output.html), {
    source,
    limits: context.limits,
    pictureAt,
  }).blocks();
  if (showsText(html)) return html;
  const plain = printed(storedText(data["text/plain"] ?? output.text));
  const standsIn = Object.keys(data).length > 1 || output.png !== undefined;
  return standsIn && PLACEHOLDER.test(plain.trim()) ? [] : code(plain);
}

/** As a terminal shows it: without colours, and with only the last state of a progress bar. */
function printed(text: string): string {
  const lines = stripVTControlCharacters(text).split("\n");
  return lines.map((line) => line.split("\r").findLast((state) => state !== "") ?? "").join("\n");
}

function prose(markdown: string, { structure }: Context): BlockInit[] {
  const text = normalizeLineEnds(markdown).replace(DATA_URI, "").trim();
  return text === "" ? [] : structure ? markdownBlocks(text) : [verbatim(text)];
}

const code = (text: string, language?: string): BlockInit[] => [
  { type: "code", text, language: language || undefined },
];
