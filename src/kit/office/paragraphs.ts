import type { BlockInit, Inline } from "../../model/blocks.js";
import { plainText, withoutEmphasis } from "../../model/inline.js";
import type { XmlElement } from "../xml/tree.js";
import { asTask } from "./inline-builder.js";

/** Longer chains of styles are loops. */
export const MAX_INHERITANCE = 32;

/** What a paragraph is, beside being text. */
export interface ParagraphRole {
  heading?: number;
  kind?: "code" | "quote" | "caption";
  /** How deep a style such as "List Bullet 2" is indented. Each such style is a list of its own. */
  indent?: number;
}

/** Office stores the English name in any language, but other programs store the one that they show. */
const HEADING =
  /^(?:heading|[üu]?berschrift|titre|t[ií]?tulo|titolo|encabezado|kop|rubrik|overskrift|otsikko|nag[łl][óo]wek|nadpis|címsor|başlık|заголовок|标题|標題|見出し|제목) ?([1-9])$/i;
const CODE =
  /^(?:source ?(?:code|text)|code(?: ?(?:block|listing|char))?|html (?:preformatted|code)|preformatted text|verbatim(?: char)?|macro(?: text)?)$/i;
const QUOTE = /^(?:(?:intense |block ?)?quote|block text|quotations)$/i;

export function roleOfStyleName(name: string): ParagraphRole {
  const heading = /^title$/i.test(name) ? "1" : HEADING.exec(name)?.[1];
  if (heading) return { heading: Number(heading) };
  if (CODE.test(name)) return { kind: "code" };
  if (QUOTE.test(name)) return { kind: "quote" };
  if (/^caption$/i.test(name)) return { kind: "caption" };
  const indent = /^list ?(?:bullet|number) ?([2-5])$/i.exec(name)?.[1];
  return indent ? { indent: Number(indent) - 1 } : {};
}

export interface ListPlace {
  depth: number;
  /** A bullet has none. */
  marker?: string;
}

/** Adds a paragraph as what its style makes it. Lines of code, and of a quote, join those before them. */
export function addParagraph(blocks: BlockInit[], text: Inline, role: ParagraphRole, list?: ListPlace): void {
  const last = blocks.at(-1);
  const isEmpty = plainText(text).trim() === "";
  if (role.kind === "code" && !list && !role.heading && (isOnlyWords(text) || isEmpty)) {
    if (last?.type === "code") last.text += `\n${plainText(text)}`;
    else if (!isEmpty) blocks.push({ type: "code", text: plainText(text) });
  } else if (isEmpty) return;
  else if (role.heading) {
    blocks.push({ type: "heading", level: role.heading, text: list?.marker ? [`${list.marker} `, text].flat() : text });
  } else if (list) blocks.push((!list.marker && asTask(text, list.depth)) || { type: "item", ...list, text });
  else if (role.kind === "caption") blocks.push({ type: "paragraph", text, role: "caption" });
  else if (role.kind !== "quote") blocks.push(asTask(text) ?? { type: "paragraph", text });
  else if (last?.type === "quote") last.blocks.push({ type: "paragraph", text });
  else blocks.push({ type: "quote", blocks: [{ type: "paragraph", text }] });
}

/** Whether it has no link, note or struck text, which a block of code could not hold. */
export const isOnlyWords = (text: Inline): boolean => typeof withoutEmphasis(text) === "string";

/** A table of one cell is a frame around text, which keeps its structure without it. */
export const isFrame = (rows: unknown[][]): boolean => rows.length === 1 && rows[0]?.length === 1;

/** Headers and footers repeat over sections, so each block is kept once. A bare page number is dropped. */
export function distinctFurniture(blocks: BlockInit[], role: "header" | "footer"): BlockInit[] {
  const byContent = new Map(blocks.map((block) => [JSON.stringify(block, withoutLooks), { ...block, role }]));
  return [...byContent.values()].filter(
    (block) => block.type !== "paragraph" || !/^\s*\d{1,3}\s*$/.test(plainText(block.text)),
  );
}

const withoutLooks = (key: string, value: Inline): unknown => (key === "text" ? withoutEmphasis(value) : value);

/** For text in a font for code, which is also what typewritten prose is set in. */
export function looksLikeCode(text: string, previous: BlockInit | undefined): boolean {
  return /[={}]|\w\w\((?!s\))/.test(text) || (previous?.type === "code" && /^\s/.test(text));
}

/** Adds the blocks of a table's cell to `into`. */
export type ReadCell = (cell: XmlElement | undefined, into: BlockInit[]) => BlockInit[];
