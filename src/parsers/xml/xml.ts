import { constants } from "node:buffer";
import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { peek } from "../../core/iterables.js";
import { limitExceeded } from "../../core/limits.js";
import type { Metadata } from "../../core/metadata.js";
import { normalizeLineEnds } from "../../core/text.js";
import { decodeMarkup, markupStream } from "../../kit/decode-markup.js";
import { resolveEntities, withEntitiesResolved } from "../../kit/xml/entities.js";
import { XmlPass } from "../../kit/xml/pass.js";
import type { Reading } from "../../model/document.js";
import { plainReading } from "../../model/verbatim.js";
import { writeBlocks } from "../../writers/write.js";
import type { OptionsOf, ReaderOutput } from "../format.js";
import { readHtml, WebPage } from "../html/html.js";
import type { HTML } from "../html/options.js";
import { ElementBuilder, FEED_ROOTS, type TextElement } from "./elements.js";
import { writeFields } from "./fields.js";
import type { XML } from "./options.js";
import { isProse, proseWithAttributes } from "./prose.js";
import { guessRecords, type RecordName, RecordPicker } from "./records.js";

type XmlReaderOptions = OptionsOf<typeof XML> & OptionsOf<typeof HTML>;

/** A few links and ids in attributes are no loss worth a warning. */
const NOTABLE_ATTRIBUTE_LENGTH = 1000;
/** How many characters the records are looked for in. */
const SURVEY_LENGTH = 2 ** 20;

export async function* parseXml(blob: Blob, context: Context, options: XmlReaderOptions): AsyncGenerator<ReaderOutput> {
  const { source } = blob;
  const records = options.xml?.records;
  if (records === undefined) {
    const xml = resolveEntities(normalizeLineEnds(await decodeMarkup(blob, context)), source, context);
    return yield* readWhole(xml, blob, context, options);
  }
  const stream = markupStream(blob, context);
  const xml = await peek(withEntitiesResolved(stream, source, context), SURVEY_LENGTH);
  try {
    const head = xml.head.join("").slice(0, SURVEY_LENGTH);
    const wanted = records === "auto" ? guessRecordsInHead(head, source, context) : { name: records };
    if (wanted && /\S/.test(head)) yield* readRecords(xml.all, wanted, () => stream.metadata, source, context, options);
    else yield* readWhole(await wholeText(xml.all, source, context), blob, context, options);
  } finally {
    await xml.close();
  }
}

const isXhtml = (xml: string): boolean => /<(?![!?])([^\s>]*)/.exec(xml)?.[1] === "html";

/** HTML in a feed is the value of one field, so it is written here and cannot stay blocks. */
function newBuilder(source: string, { limits }: Context): ElementBuilder {
  return new ElementBuilder((html) => writeBlocks(new WebPage(html, { source, limits }).blocks(), "text"));
}

/** The element at the top, or all that is there if that is more than one. */
const topElement = (all: TextElement): TextElement =>
  all.children.length === 1 ? (all.children[0] as TextElement) : all;

function elementAsText(element: TextElement, { rootName = "" }: ElementBuilder, { xml }: XmlReaderOptions) {
  const isFeed = FEED_ROOTS.has(rootName);
  const isData = (isFeed && element.children.length > 0) || !isProse(element);
  const withAttributes = xml?.attributes ?? isData;
  if (isData) return { text: writeFields(element, { withAttributes, isFeed }), withAttributes };
  return { text: withAttributes ? proseWithAttributes(element) : element.text, withAttributes };
}

async function* readWhole(
  xml: string,
  blob: Blob,
  context: Context,
  options: XmlReaderOptions,
): AsyncGenerator<Reading> {
  const { source } = blob;
  if (!/\S/.test(xml)) return;
  if (isXhtml(xml)) return yield* readHtml(xml, blob, context, options);
  const builder = newBuilder(source, context);
  new XmlPass(source, context.limits, builder).end(xml);
  if (builder.rootName === undefined) {
    throw new DocsluiceError("MALFORMED", 'it holds no XML element. If it is plain text, set parser: "text".', {
      source,
    });
  }
  const { text, withAttributes } = elementAsText(topElement(builder.take()), builder, options);
  const { title, author, attributeLength } = builder;
  const notable = text === "" ? 0 : Math.max(text.length, NOTABLE_ATTRIBUTE_LENGTH);
  if (attributeLength > notable && !withAttributes && builder.rootName !== "svg") {
    const detail = "it holds more in attributes than in text. Set xml.attributes to read them.";
    context.warn(warning("ATTRIBUTES_LEFT_OUT", source, detail));
  } else if (text === "") context.warn(warning("NO_TEXT", source, "it holds no text."));
  if (text === "") return;
  const metadata: Metadata = {};
  if (title) metadata.title = title;
  if (author) metadata.author = author;
  yield plainReading(text, metadata, context);
}

function guessRecordsInHead(head: string, source: string, context: Context): RecordName | undefined {
  if (isXhtml(head)) return undefined;
  const builder = new ElementBuilder((html) => html);
  new XmlPass(source, context.limits, builder).write(head);
  return guessRecords(topElement(builder.take()));
}

async function wholeText(pieces: AsyncIterable<string>, source: string, { limits }: Context): Promise<string> {
  let text = "";
  for await (const piece of pieces) {
    if (text.length + piece.length > Math.min(limits.maxBlobBytes, constants.MAX_STRING_LENGTH))
      throw limitExceeded(source, "its size, as it has no records,", "maxBlobBytes", limits);
    text += piece;
  }
  return text;
}

async function* readRecords(
  pieces: AsyncIterable<string>,
  wanted: RecordName,
  common: () => Metadata | undefined,
  source: string,
  context: Context,
  options: XmlReaderOptions,
): AsyncGenerator<Iterable<Reading>> {
  const { limits } = context;
  const builder = newBuilder(source, context);
  const picker = new RecordPicker(wanted, builder);
  const pass = new XmlPass(source, limits, picker);
  let count = 0;
  const read = (record: TextElement): Reading | [] => {
    const metadata = { item_index: count++, ...common() };
    const { text } = elementAsText(record, builder, options);
    return text === "" ? [] : plainReading(text, metadata, context);
  };
  let held = 0;
  for await (const piece of pieces) {
    pass.write(piece);
    held = picker.isInRecord && picker.records.length === 0 ? held + piece.length : 0;
    yield picker.records.splice(0).flatMap(read);
    if (held > limits.maxRecordBytes) throw limitExceeded(source, `record ${count}`, "maxRecordBytes", limits);
  }
  pass.end();
  if (count === 0) {
    const detail = `has no element "${wanted.name}". It has: ${[...picker.namesSeen].join(", ") || "none"}.`;
    throw new DocsluiceError("INVALID_OPTION", detail, { source });
  }
  const missed = options.xml?.records === "auto" && picker.leftOut.describe(picker.size);
  if (!missed) return;
  const detail = `each <${wanted.name}> was read as a record, and ${missed} was left out. Set xml.records to choose.`;
  context.warn(warning("RECORDS_GUESSED", source, detail));
}
