/** Telling XML that is prose from XML that is data, and writing prose. */
import { allAttributes, byName, elementsIn, FEED_ROOTS, joinLines, type TextElement } from "./elements.js";

/** The roots of SVG, TEI, FictionBook, DITA and of Office files saved as one XML file. */
const PROSE_ROOT = /^(?:svg|TEI|TEI\.2|teiCorpus|FictionBook|concept|wordDocument)$/;
/** What DocBook, JATS, TEI, DITA, XHTML and their like call a paragraph. */
const PARAGRAPH = /^(?:p|para|simpara|paragraph|li|h[1-6]|blockquote|programlisting|codeblock|pre)$/i;
/** A section has these beside its paragraphs, and is no record for that. */
const HEADING = /^(?:(?:sub)?title|head(?:ing|er|line)?|label|num|caption|speaker|stagedir)$/i;
/** Attributes that place or style a text, and do not name it. */
const LAYOUT_ATTRIBUTE = /^(?:id|n|class|style|lang|role|rend|align)$/;
/** Elements of one name that hold this many characters on average are sentences, and not a list of values. */
const SENTENCE_LENGTH = 30;
/** With this many kinds of values, an element that repeats is a record, however long its description is. */
const MIN_RECORD_FIELDS = 2;

export const isParagraph = ({ name }: TextElement): boolean => PARAGRAPH.test(name);

/** Whether most of the text is in paragraphs. A field stands once in its parent, while paragraphs come in rows. */
export function isProse(root: TextElement): boolean {
  if (PROSE_ROOT.test(root.name)) return true;
  if (root.children.length === 0) return root.markup === "xml" || root.attributes.length === 0;
  if (FEED_ROOTS.has(root.name)) return false;
  const settled = new Set<TextElement>();
  let length = 0;
  for (const parent of elementsIn(root, (element) => !settled.has(element))) {
    if (settled.has(parent) || parent.children.length === 0) continue;
    const hasFields = parent.children.some(isField);
    for (const group of byName(parent).values()) {
      // Text with markup is one more field if it stands alone among fields.
      const isAmongFields = hasFields && group.length === 1;
      const isText = isParagraph(group[0] as TextElement) || areSentences(group);
      for (const element of group) {
        if (isText || (element.markup && !isAmongFields)) length += element.text.length;
        if (isText || (group.length > 1 && hasRecordFields(element))) settled.add(element);
      }
    }
  }
  return length * 2 > root.text.length;
}

function areSentences(group: TextElement[]): boolean {
  const isBare = ({ children, attributes }: TextElement): boolean =>
    children.length === 0 && attributes.every(([name]) => LAYOUT_ATTRIBUTE.test(name));
  const length = group.reduce((sum, { text }) => sum + text.length, 0);
  return group.length > 1 && group.every(isBare) && length >= group.length * SENTENCE_LENGTH;
}

const isField = (element: TextElement): boolean =>
  element.children.length === 0 &&
  element.text !== "" &&
  !element.markup &&
  !isParagraph(element) &&
  !HEADING.test(element.name);

const hasRecordFields = (element: TextElement): boolean =>
  [...byName(element).values()].filter((group) => group.length === 1 && isField(group[0] as TextElement)).length >=
  MIN_RECORD_FIELDS;

/** The text, with a line of attributes before that of each element that has any. */
export function proseWithAttributes(root: TextElement): string {
  const texts = new Map<TextElement, string>();
  for (const element of [...elementsIn(root)].reverse()) {
    const { children } = element;
    const lines = children.map((child) => ({ text: texts.get(child) as string, children: child.children }));
    const text = children.length > 0 ? joinLines(lines) : element.text;
    const pairs = allAttributes(element)
      .map((pair) => pair.join(": "))
      .join(", ");
    texts.set(element, pairs && text ? `${pairs}\n${text}` : pairs || text);
  }
  return texts.get(root) as string;
}
