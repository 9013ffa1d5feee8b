import { byName, isFeedItem, type TextElement } from "./elements.js";
import { isParagraph } from "./prose.js";

/** A label is the last few names on the way to its value. All of them would make deep XML grow with its square. */
const MAX_LABEL_NAMES = 4;
/** These say how a feed's text or link is encoded. */
const FEED_NOISE = /^(?:type|isPermaLink)$/;

interface FieldOptions {
  withAttributes: boolean;
  isFeed: boolean;
}

/** An element that is still to be written, with the names that lead to it from its record. */
interface Visit {
  element: TextElement;
  path: string[];
}

/**
 * Writes XML that is data as lines of `name: value`, with dotted names for nesting. An element that repeats and has
 * elements of its own is a record: a paragraph that starts with its name, after the fields of the one that it is in.
 */
export function writeFields(top: TextElement, options: FieldOptions): string {
  const paragraphs: string[] = [];
  const records: Visit[] = [{ element: top, path: [] }];
  for (let record = records.pop(); record; record = records.pop()) {
    const inner: Visit[] = [];
    const lines = fieldLines(record.element, inner, options);
    const name = record.path.join(".");
    if (lines.length > 0) paragraphs.push((name && `${name}\n`) + lines.join("\n"));
    for (const visit of inner.reverse()) records.push(visit);
  }
  return paragraphs.join("\n\n");
}

/** The fields of a record. The records within it are added to `inner`. */
function fieldLines(record: TextElement, inner: Visit[], options: FieldOptions): string[] {
  if (record.children.length === 0) return [leafLine({ element: record, path: [] }, options)].filter(Boolean);
  const lines: string[] = [];
  const waiting: (Visit & { isRecord?: boolean })[] = [{ element: record, path: [] }];
  for (let visit = waiting.pop(); visit; visit = waiting.pop()) {
    const { element, path } = visit;
    if (visit.isRecord) inner.push(visit);
    else if (element.children.length === 0 || isBody(element, options)) lines.push(leafLine(visit, options));
    else {
      for (const [name, value] of attributesOf(element, options)) lines.push(`${[...path, name].join(".")}: ${value}`);
      const groups = byName(element);
      // Rows that have only attributes, and are all that a record holds, need no name before each attribute.
      const areRows = path.length === 0 && groups.size === 1;
      const isChannel = options.isFeed && element.name === "channel";
      for (const child of element.children.toReversed()) {
        const isRow = areRows && child.text === "" && child.children.length === 0 && child.name !== "link";
        const repeats = (groups.get(child.name) as TextElement[]).length > 1;
        const isItem = options.isFeed && isFeedItem(child.name);
        waiting.push({
          element: child,
          path: isRow ? [] : [...(isChannel ? [] : path.slice(1 - MAX_LABEL_NAMES)), child.name],
          isRecord: (repeats || isItem) && child.children.length > 0 && !isParagraph(child),
        });
      }
    }
  }
  return lines.filter(Boolean);
}

/** Whether its elements are those of a text: paragraphs, or the XHTML of a feed. */
const isBody = (element: TextElement, { isFeed }: FieldOptions): boolean =>
  isParagraph(element) ||
  (isFeed && element.attributes.some(([name, value]) => name === "type" && value === "xhtml")) ||
  (element.children.every(isParagraph) && element.children.every(({ attributes }) => attributes.length === 0));

function attributesOf({ attributes }: TextElement, { withAttributes, isFeed }: FieldOptions) {
  if (!withAttributes) return [];
  return isFeed ? attributes.filter(([name]) => !FEED_NOISE.test(name)) : attributes;
}

/** Such as `hours: 85 (unit: h)`, or `size.width: 3, size.height: 4` for attributes alone. */
function leafLine({ element, path }: Visit, options: FieldOptions): string {
  let attributes = attributesOf(element, options);
  let { text } = element;
  if (options.isFeed && element.name === "link" && text === "") {
    text = attributes.find(([name]) => name === "href")?.[1] ?? "";
    attributes = attributes.filter(([name, value]) => name !== "href" && value !== "alternate");
  }
  if (text === "") return attributes.map(([name, value]) => `${[...path, name].join(".")}: ${value}`).join(", ");
  const isProse = isParagraph(element) || (element.markup === "html" && element.name !== "title");
  const label = isProse && attributes.length === 0 ? "" : `${path.join(".") || element.name}: `;
  return label + text + (attributes.length > 0 ? ` (${attributes.map((pair) => pair.join(": ")).join(", ")})` : "");
}
