import { alphabet, chinese, circled, latin, type Numerals, ordinal, roman, upper } from "../../kit/numerals.js";
import type { Package } from "../../kit/office/package.js";
import type { ListPlace } from "../../kit/office/paragraphs.js";
import { child, children, descendants, integer, type XmlElement } from "../../kit/xml/tree.js";
import { Definitions } from "./definitions.js";
import { numberOf, settingOf, switchOf, type WordStyle, type WordStyles } from "./styles.js";

const LEVELS = 9;
/** Word allows a label no more. */
const MAX_LABEL_LENGTH = 255;
const russian = alphabet("абвгдежзиклмнопрстуфхцчшщыэюя");
const NUMERALS: ReadonlyMap<string, Numerals> = new Map(
  Object.entries<Numerals>({
    none: () => "",
    bullet: () => "",
    decimalZero: (value) => String(value).padStart(2, "0"),
    lowerLetter: latin,
    upperLetter: upper(latin),
    lowerRoman: roman,
    upperRoman: upper(roman),
    ordinal,
    russianLower: russian,
    russianUpper: upper(russian),
    decimalEnclosedCircle: circled,
    decimalEnclosedCircleChinese: circled,
    chineseCounting: chinese,
    chineseCountingThousand: chinese,
    japaneseCounting: chinese,
    taiwaneseCounting: chinese,
    taiwaneseCountingThousand: chinese,
    ideographTraditional: alphabet("甲乙丙丁戊己庚辛壬癸"),
    ganada: alphabet("가나다라마바사아자차카타파하"),
  }),
);

interface Level {
  format: string;
  /** Such as `%1.%2`. */
  label: string;
  start: number;
  /** It starts again after an item whose level is below this. */
  restartsBelow: number;
  /** Whether the levels above show as digits in its label. */
  isLegal: boolean;
  style: string | undefined;
}

interface WordList {
  levels: (Level | undefined)[];
  /** Shared by all the lists of one definition, which Word numbers as one. */
  counters: (number | undefined)[];
  /** The levels at which this list's first item starts the count again. */
  restarts: Set<number>;
}

/** Counts list items and numbered headings as Word does, since the file holds no numbers. */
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
    const { levels, counters, restarts } = this.#list(numberingId);
    const at = listLevel ?? Math.max(0, numberedBy ? levels.findIndex((level) => level?.style === numberedBy) : 0);
    const level = levels[at];
    const depth = Math.max(Math.min(at, LEVELS - 1), indent);
    if (!level) return { depth };

    if (restarts.delete(at)) counters[at] = undefined;
    counters[at] = (counters[at] ?? level.start - 1) + 1;
    levels.forEach((other, index) => {
      if (index < at) counters[index] ??= other?.start;
      else if (index > at && at < (other?.restartsBelow ?? index)) counters[index] = undefined;
    });
    if (level.format === "bullet") return { depth };
    const marker = level.label.replace(/%([1-9])/g, (_, digit: string) => {
      const index = Number(digit) - 1;
      const numerals = level.isLegal && index < at ? undefined : NUMERALS.get(levels[index]?.format ?? "");
      return (numerals ?? String)(counters[index] ?? levels[index]?.start ?? 1);
    });
    return marker.trim() === "" ? undefined : { depth, marker: marker.trim() };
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
    const restarts = new Set<number>();
    const levels = Array.from({ length: LEVELS }, (_, at) => {
      const isHere = (element: XmlElement): boolean => integer(element, "w:ilvl") === at;
      const override = overrides.find(isHere);
      const start = numberOf(override, "w:startOverride");
      if (start !== undefined) restarts.add(at);
      const element = child(override, "w:lvl") ?? children(definition, "w:lvl").find(isHere);
      return element && readLevel(element, at, start);
    });
    const list = { levels, counters, restarts };
    this.#lists.set(id, list);
    return list;
  }

  #definitionOf(id: string | undefined): XmlElement | undefined {
    return this.#definitions.get(settingOf(this.#instances.get(id), "w:abstractNumId"));
  }
}

function readLevel(level: XmlElement, at: number, start: number | undefined): Level {
  return {
    // A custom format comes with a fallback, which is the last.
    format: descendants(level, "w:numFmt").at(-1)?.attributes["w:val"] ?? "decimal",
    label: (settingOf(level, "w:lvlText") ?? `%${at + 1}.`).slice(0, MAX_LABEL_LENGTH),
    start: start ?? numberOf(level, "w:start") ?? 1,
    restartsBelow: numberOf(level, "w:lvlRestart") ?? at,
    isLegal: switchOf(level, "w:isLgl") ?? false,
    style: settingOf(level, "w:pStyle"),
  };
}
