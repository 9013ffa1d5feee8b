import { alphabet, chinese, circled, latin, type Numerals, ordinal, roman, upper } from "../numerals.js";
import type { ListPlace } from "../office/paragraphs.js";

/** How many levels a list has in Word. */
export const LEVELS = 9;
/** The longest label that Word allows. */
export const MAX_LABEL_LENGTH = 255;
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

export interface ListLevel {
  format: string;
  /** Such as `%1.%2`. */
  label: string;
  start: number;
  /** It starts again after an item whose level is below this. */
  restartsBelow: number;
  /** Whether the levels above show as digits in its label. */
  isLegal: boolean;
  style?: string;
}

export interface WordList {
  levels: (ListLevel | undefined)[];
  /** Shared by all the lists of one definition, which Word numbers as one. */
  counters: (number | undefined)[];
  /** The levels at which this list's first item starts the count again. */
  restarts: Set<number>;
}

/** Before DOCX, Word knew each format by a number. */
const FORMATS_BY_CODE: Readonly<Record<number, string>> = {
  1: "upperRoman",
  2: "lowerRoman",
  3: "upperLetter",
  4: "lowerLetter",
  5: "ordinal",
  11: "japaneseCounting",
  18: "decimalEnclosedCircle",
  22: "decimalZero",
  23: "bullet",
  24: "ganada",
  28: "decimalEnclosedCircleChinese",
  30: "ideographTraditional",
  33: "taiwaneseCounting",
  35: "taiwaneseCountingThousand",
  37: "chineseCounting",
  39: "chineseCountingThousand",
  58: "russianLower",
  59: "russianUpper",
  255: "none",
};

export const formatOfCode = (code: number): string => FORMATS_BY_CODE[code] ?? "decimal";

/** In DOC and RTF, the characters 0 to 8 of a label stand for the numbers of the levels. */
export const labelOfTemplate = (template: string): string =>
  Array.from(template.slice(0, MAX_LABEL_LENGTH), (sign) =>
    sign.charCodeAt(0) < LEVELS ? `%${sign.charCodeAt(0) + 1}` : sign,
  ).join("");

/** What one list changes in a level of its definition. */
export interface LevelOverride {
  level?: ListLevel;
  start?: number;
}

/** A list that counts on with the others of its definition, but for the levels that it starts again. */
export function overriddenList(definition: WordList, overrides: (LevelOverride | undefined)[]): WordList {
  const restarts = new Set<number>();
  const levels = Array.from({ length: LEVELS }, (_, at) => {
    const { level = definition.levels[at], start } = overrides[at] ?? {};
    if (start !== undefined) restarts.add(at);
    return level && { ...level, start: start ?? level.start };
  });
  return { levels, counters: definition.counters, restarts };
}

/** Counts an item at this level as Word does, since its files hold no numbers. */
export function countItem({ levels, counters, restarts }: WordList, at: number, indent = 0): ListPlace | undefined {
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
