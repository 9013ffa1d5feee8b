import type { Limits } from "../../core/limits.js";
import { XmlPass } from "../../kit/xml/pass.js";
import { child, children, subtrees, textOf, type XmlElement } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";
import { tickText } from "./engines/engine.js";

/** The groups of data down to this depth are the form's parts and sections. Deeper ones are single questions. */
const MAX_SECTION_DEPTH = 2;
/** The elements of a template that hold fields. */
const CONTAINERS = new Set(["subform", "subformSet", "area", "exclGroup", "field"]);

/** What is filled in on an XFA form, each value after the caption that the form's template gives its field. */
export function xfaBlocks(packets: readonly Uint8Array[], source: string, limits: Limits): BlockInit[] {
  const parts = new Map<string, XmlElement>();
  const isWanted = (name: string): boolean => name === "template" || name === "xfa:data";
  const take = (part: XmlElement): void => {
    // The settings have an element named "template" too.
    if (part.name !== "template" || child(part, "subform")) parts.set(part.name, part);
  };
  const pass = new XmlPass(source, limits, subtrees(isWanted, take));
  for (const packet of packets) pass.write(new TextDecoder().decode(packet));
  const blocks: BlockInit[] = [];
  for (const record of children(parts.get("xfa:data"))) {
    addGroup(record, child(parts.get("template"), "subform"), 0, blocks);
  }
  return blocks;
}

function addGroup(group: XmlElement, template: XmlElement | undefined, depth: number, blocks: BlockInit[]): void {
  const start = blocks.length;
  let paragraph: { type: "paragraph"; text: string } | undefined;
  for (const node of children(group)) {
    const field = findNamed(template, node.name);
    // Rich text is XHTML inside its field's element.
    if (children(node).length > 0 && !child(node, "body")) {
      addGroup(node, field ?? template, depth + 1, blocks);
      paragraph = undefined;
      continue;
    }
    const value = wordsOf(node);
    if (value === "" || child(field, "ui", "passwordEdit")) continue;
    const line = lineOf(field, spaced(node.name), value);
    if (paragraph) paragraph.text += `\n${line}`;
    else {
      paragraph = { type: "paragraph", text: line };
      blocks.push(paragraph);
    }
  }
  if (blocks.length > start && depth > 0 && depth <= MAX_SECTION_DEPTH) {
    blocks.splice(start, 0, { type: "heading", level: depth, text: spaced(group.name) });
  }
}

/** The nearest container of this name. Those between may have no name, or bind to no data. */
function findNamed(template: XmlElement | undefined, name: string): XmlElement | undefined {
  const inside = (parent: XmlElement | undefined): XmlElement[] =>
    children(parent).filter((node) => CONTAINERS.has(node.name));
  const isBound = (node: XmlElement): boolean =>
    node.attributes.name === name || child(node, "bind")?.attributes.ref?.endsWith(`.${name}`) === true;
  for (let level = inside(template); level.length > 0; level = level.flatMap(inside)) {
    const found = level.find(isBound);
    if (found) return found;
  }
  return undefined;
}

function lineOf(field: XmlElement | undefined, name: string, value: string): string {
  const caption = captionOf(field) || name;
  const valuesOf = (items: XmlElement | undefined): string[] => children(items).map(wordsOf);
  if (field?.name === "exclGroup") {
    const chosen = children(field, "field").find((option) => valuesOf(child(option, "items"))[0] === value);
    return `${caption}: ${captionOf(chosen) || value}`;
  }
  const lists = children(field, "items");
  if (child(field, "ui", "checkButton")) return `${tickText(value === (valuesOf(lists[0])[0] ?? "1"))} ${caption}`;
  const saved = lists.find((items) => items.attributes.save === "1");
  const label = valuesOf(lists.find((items) => items !== saved))[valuesOf(saved).indexOf(value)];
  return `${caption}: ${label || value}`;
}

/** Without the star that marks a field as required. */
const captionOf = (field: XmlElement | undefined): string =>
  (wordsOf(child(field, "caption", "value")) || wordsOf(child(field, "assist", "toolTip"))).replace(/^\* ?|:$/g, "");

function wordsOf(element: XmlElement | undefined): string {
  const paragraphs = children(child(element, "body") ?? child(element, "exData", "body"));
  return (paragraphs.length > 0 ? paragraphs.map(textOf).join(" ") : textOf(element)).replace(/\s+/g, " ").trim();
}

/** "FamilyName" as "Family Name". */
const spaced = (name: string): string =>
  name.replace(/(?<=\p{Ll})(?=[\p{Lu}\d])|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|_+/gu, " ").trim();
