import type { Package } from "../../kit/office/package.js";
import { MAX_INHERITANCE, type ParagraphRole, roleOfStyleName } from "../../kit/office/paragraphs.js";
import { headingOfOutline } from "../../kit/word/document.js";
import { child, integer, type XmlElement } from "../../kit/xml/tree.js";
import { EMPHASIS, STRIKE, STRONG, type Styling } from "../../model/inline.js";
import { Definitions } from "./definitions.js";

/** What a style, with those that it is based on, means for the text. */
export interface WordStyle extends ParagraphRole {
  numberingId?: string;
  listLevel?: number;
  /** The style that brought the numbering, which a level of the list may name. */
  numberedBy?: string;
  hidden?: boolean;
  /** The properties of its runs, and before them those of the styles that it is based on. */
  runs?: XmlElement[];
}

export const settingOf = (parent: XmlElement | undefined, ...path: string[]): string | undefined =>
  child(parent, ...path)?.attributes["w:val"];

export const numberOf = (parent: XmlElement | undefined, ...path: string[]): number | undefined =>
  integer(child(parent, ...path), "w:val");

/** A switch is on when it is there, unless its value says otherwise. */
export function switchOf(parent: XmlElement | undefined, name: string): boolean | undefined {
  const element = child(parent, name);
  return element && isOn(element);
}

const isOn = ({ attributes }: XmlElement): boolean => !/^(?:0|false|off)$/.test(attributes["w:val"] ?? "");

const STYLE_SWITCHES: ReadonlyMap<string, Styling> = new Map([
  ["w:b", STRONG],
  ["w:i", EMPHASIS],
  ["w:strike", STRIKE],
  ["w:dstrike", STRIKE],
]);

/** The styles of text after a run's or a style's properties are laid over them. */
export function withRunProperties(inherited: Styling, properties: XmlElement | undefined): Styling {
  let [on, off] = [0, 0];
  for (const element of properties?.children ?? []) {
    if (typeof element === "string") continue;
    const style = STYLE_SWITCHES.get(element.name) ?? 0;
    if (style === 0) continue;
    if (isOn(element)) on |= style;
    else off |= style;
  }
  return (inherited & ~off) | on;
}

export class WordStyles {
  readonly #definitions: Definitions;
  readonly #resolved = new Map<string, WordStyle>();

  constructor(file: Package, xml: string) {
    this.#definitions = new Definitions(file, xml, "style", "styleId");
  }

  get(id: string | undefined, depth = 0): WordStyle {
    if (id === undefined || depth > MAX_INHERITANCE) return {};
    let style = this.#resolved.get(id);
    if (!style) {
      const definition = this.#definitions.get(id);
      const base = this.get(settingOf(definition, "w:basedOn"), depth + 1);
      const role = roleOfStyleName(settingOf(definition, "w:name") ?? id);
      const properties = child(definition, "w:pPr");
      style = { ...withProperties({ ...base, ...role }, properties), ...role };
      if (child(properties, "w:numPr", "w:numId")) style.numberedBy = id;
      style.hidden = switchOf(child(definition, "w:rPr"), "w:vanish") ?? base.hidden;
      const runs = child(definition, "w:rPr");
      if (runs) style.runs = [...(base.runs ?? []), runs];
      this.#resolved.set(id, style);
    }
    return style;
  }
}

/** A style with a paragraph's or another style's own properties laid over it. */
export function withProperties(style: WordStyle, properties: XmlElement | undefined): WordStyle {
  const outline = numberOf(properties, "w:outlineLvl");
  const list = child(properties, "w:numPr");
  if (outline === undefined && !list) return style;
  return {
    ...style,
    heading: outline === undefined ? style.heading : headingOfOutline(outline),
    numberingId: settingOf(list, "w:numId") ?? style.numberingId,
    listLevel: numberOf(list, "w:ilvl") ?? style.listLevel,
  };
}
