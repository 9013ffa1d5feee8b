import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import type { Metadata } from "../../core/metadata.js";
import { normalizeLineEnds } from "../../core/text.js";
import { decodeMarkup } from "../../kit/decode-markup.js";
import { resolveEntities } from "../../kit/xml/entities.js";
import { XmlPass } from "../../kit/xml/pass.js";
import type { Reading } from "../../model/document.js";
import { plainReading } from "../../model/verbatim.js";
import { writeBlocks } from "../../writers/write.js";
import type { OptionsOf } from "../format.js";
import { readHtml, WebPage } from "../html/html.js";
import type { HTML } from "../html/options.js";
import type { XML } from "./options.js";
import { TextVisitor } from "./text-visitor.js";

/** A few links and ids in attributes are no loss worth a warning. */
const NOTABLE_ATTRIBUTE_LENGTH = 1000;

export async function* parseXml(
  blob: Blob,
  context: Context,
  options: OptionsOf<typeof XML> & OptionsOf<typeof HTML>,
): AsyncGenerator<Reading> {
  const { source } = blob;
  const { limits } = context;
  const decoded = await decodeMarkup(blob, context);
  if (!/\S/.test(decoded)) return;
  const xml = resolveEntities(normalizeLineEnds(decoded), source, context);
  if (/<(?![!?])([^\s>]*)/.exec(xml)?.[1] === "html") return yield* readHtml(xml, blob, context, options);

  const withAttributes = options.xml?.attributes ?? false;
  const htmlToText = (html: string): string => writeBlocks(new WebPage(html, { source, limits }).blocks(), "text");
  const visitor = new TextVisitor(withAttributes, htmlToText);
  new XmlPass(source, limits, visitor).end(xml);
  if (visitor.root === undefined) {
    throw new DocsluiceError("MALFORMED", 'it holds no XML element. If it is plain text, set parser: "text".', {
      source,
    });
  }
  const { result: text, title, author, attributeLength } = visitor;
  const notable = text === "" ? 0 : Math.max(text.length, NOTABLE_ATTRIBUTE_LENGTH);
  if (attributeLength > notable && !withAttributes && visitor.root !== "svg") {
    const detail = "it holds more in attributes than in text. Set xml.attributes to read them.";
    context.warn(warning("ATTRIBUTES_LEFT_OUT", source, detail));
  } else if (text === "") context.warn(warning("NO_TEXT", source, "it holds no text."));
  if (text === "") return;
  const metadata: Metadata = {};
  if (title) metadata.title = title;
  if (author) metadata.author = author;
  yield plainReading(text, metadata, context);
}
