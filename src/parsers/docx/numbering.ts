import type { Package } from "../../kit/office/package.js";
import type { ListPlace } from "../../kit/office/paragraphs.js";
import {
  countItem,
  LEVELS,
  type ListLevel,
  MAX_LABEL_LENGTH,
  overriddenList,
  type WordList,
} from "../../kit/word/lists.js";
import { child, children, descendants, integer, type XmlElement } from "../../kit/xml/tree.js";
import { Definitions } from "./definitions.js";
import { numberOf, settingOf, switchOf, type WordStyle, type WordStyles } from "./styles.js";

/** The lists of a document, which number its items and headings. */
export class Numbering {
  readonly #instances: Definitions;
  readonly #definitions: Definitions;
  readonly #lists = new Map<string, WordList>();
  readonly #counters = new Map<XmlElement | undefined, WordList["counters"]>();

  constructor(
    file: Package,
    xml: string,
    private readonly styles: WordStyles,
  ) {
    this.#instances = new Definitions(file, xml, "num", "numId");
    this.#definitions = new Definitions(file, xml, "abstractNum", "abstractNumId");
  }

  /** Counts a paragraph of this style, and gives its place if it is in a list. */
  next({ numberingId, listLevel, numberedBy, indent = 0 }: WordStyle): ListPlace | undefined {
    if (numberingId === undefined || numberingId === "0") return undefined;
    const list = this.#list(numberingId);
    const at = listLevel ?? Math.max(0, numberedBy ? list.levels.findIndex((level) => level?.style === numberedBy) : 0);
    return countItem(list, at, indent);
  }

  #list(id: string): WordList {
    const known = this.#lists.get(id);
    if (known) return known;
    const own = this.#definitionOf(id);
    // A list style's definition lies with the list that the style names.
    const definition = this.#definitionOf(this.styles.get(settingOf(own, "w:numStyleLink")).numberingId) ?? own;
    const counters = this.#counters.get(definition) ?? [];
    this.#counters.set(definition, counters);
    const overrides = children(this.#instances.get(id), "w:lvlOverride");
    const isAt = (at: number) => (element: XmlElement) => integer(element, "w:ilvl") === at;
    const positions = Array.from({ length: LEVELS }, (_, at) => at);
    const defined = children(definition, "w:lvl");
    const levels = positions.map((at) => readLevel(defined.find(isAt(at)), at));
    const list = overriddenList(
      { levels, counters, restarts: new Set() },
      positions.map((at) => {
        const override = overrides.find(isAt(at));
        return { level: readLevel(child(override, "w:lvl"), at), start: numberOf(override, "w:startOverride") };
      }),
    );
    this.#lists.set(id, list);
    return list;
  }

  #definitionOf(id: string | undefined): XmlElement | undefined {
    return this.#definitions.get(settingOf(this.#instances.get(id), "w:abstractNumId"));
  }
}

function readLevel(level: XmlElement | undefined, at: number): ListLevel | undefined {
  if (!level) return undefined;
  return {
    // A custom format comes with a fallback, which is the last.
    format: descendants(level, "w:numFmt").at(-1)?.attributes["w:val"] ?? "decimal",
    label: (settingOf(level, "w:lvlText") ?? `%${at + 1}.`).slice(0, MAX_LABEL_LENGTH),
    start: numberOf(level, "w:start") ?? 1,
    restartsBelow: numberOf(level, "w:lvlRestart") ?? at,
    isLegal: switchOf(level, "w:isLgl") ?? false,
    style: settingOf(level, "w:pStyle"),
  };
}
