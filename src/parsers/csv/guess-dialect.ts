import { extended } from "../../core/objects.js";
import { isFigure, kindOf } from "../../kit/table/cell-kinds.js";
import { isTitledHeader } from "../../kit/table/header.js";
import { isLabelWord } from "../../kit/table/label-words.js";
import { commonest, shareOf } from "../../kit/table/row.js";
import { type CsvRecord, splitCells } from "./cells.js";
import type { Dialect } from "./dialect.js";
import { RecordCutter } from "./records.js";

/** Where two fit equally well, the earlier wins: it is the less likely to be part of a value. */
const CANDIDATES = ["\t", ";", "|", ","];
/** These count only where none of the others does, and every line agrees. */
const RARE_CANDIDATES = ["\x1f", "\x01", "^", "~", ":"];
/** Commas that could all be decimal commas or prose count for this much, unless every row agrees. */
const WEAK_COMMA_WEIGHT = 0.6;
const FIRST_LINE_BONUS = 0.5;
/** Enough to get past the settings that an instrument writes above its readings. */
const SAMPLE_RECORDS = 120;
/** So many lines in a row with the same cells are a table, whatever stands above them. */
const STEADY_LINES = 8;

export const COMMENT_LINES = /^(?:(?:#|\/\/|%[% ]|!)[^\r\n]*[\r\n]+)+/;

interface Hints {
  /** The delimiter that the file's type suggests. */
  usual: string;
  /** The one that the options or the file give. */
  delimiter: string | undefined;
  /** Whether `"` quotes a cell, if the options say so. */
  quote: boolean | undefined;
  /** Whether the sample is the whole file. */
  complete: boolean;
  /** Whether the options leave it open which line is the header. */
  findsHeader: boolean;
}

/** The dialect that splits the first rows most evenly. */
export function guessDialect(text: string, hints: Hints): Dialect {
  const sample = text.replace(COMMENT_LINES, "") || text;
  const variants: Omit<Dialect, "delimiter">[] = [{ quote: hints.quote === false ? undefined : '"' }];
  if (hints.quote === undefined) {
    if (/\\[",;|\t]/.test(sample)) variants.push({ quote: '"', hasBackslashes: true });
    if (/(?:^|[\t;|, ])'[^\r\n]*'(?:[\t;|, ]|$)/m.test(sample))
      variants.push({ quote: "'" }, { quote: "'", hasBackslashes: true });
  }
  const dialects = variants.map((variant): Dialect => {
    const delimiter = hints.delimiter ?? guessDelimiter(sample, variant, hints);
    const usual = extended(variant, { delimiter });
    return (hints.delimiter === undefined && guessUnusual(sample, usual, hints)) || usual;
  });
  if (dialects.length === 1) return dialects[0] as Dialect;
  const scores = dialects.map((dialect) => neatness(sample, dialect, hints));
  return dialects[scores.indexOf(Math.max(...scores))] as Dialect;
}

/** The first records that are not blank. */
function firstRecords(sample: string, dialect: Dialect, { complete }: Hints): CsvRecord[] {
  const cutter = new RecordCutter(dialect, Infinity);
  const records = cutter.cut(sample, SAMPLE_RECORDS);
  if (records.length < SAMPLE_RECORDS && (complete || records.length === 0)) records.push(...cutter.cut(undefined));
  return records.filter((record) => /[^\s,;|]/.test(record.text));
}

/** How many of the first records have the usual cells and no stray quote. Quotes that are put to use add a little. */
function neatness(sample: string, dialect: Dialect, hints: Hints): number {
  const records = firstRecords(sample, dialect, hints);
  const faults = { count: 0 };
  const rows = records.map(({ text, cells }) => cells ?? splitCells(text, dialect, true, faults));
  const width = commonest(rows.map((cells) => cells.length));
  const even = shareOf(rows, (cells, at) => cells.length === width && !records[at]?.mendedAt);
  const leftOver = shareOf(rows, (cells) => cells.some((cell) => /^(["']).*\1$/s.test(cell)));
  // One phrase in single quotes is a quotation, but in most rows they are the file's way.
  const isHabit =
    dialect.quote !== "'" || shareOf(records, ({ isQuoted, line, lastLine }) => isQuoted && line === lastLine) >= 0.5;
  return even - faults.count / Math.max(1, records.length) - (isHabit ? leftOver / 10 : 0.11) + (width === 1 ? 0 : 0.5);
}

/** Nothing, for a table of one column. */
function guessDelimiter(sample: string, variant: Omit<Dialect, "delimiter">, hints: Hints): string | undefined {
  const { quote, hasBackslashes } = variant;
  const quoted =
    quote && new RegExp(`(?<=^|[\\t;|,]) *${quote}[^${quote}]*(?:${quote}${quote}[^${quote}]*)*${quote}`, "g");
  let best: { delimiter: string; score: number } | undefined;
  let titled: string | undefined;
  let firstLine = "";
  for (const delimiter of CANDIDATES) {
    if (!sample.includes(delimiter)) continue;
    const lines = firstRecords(sample, extended(variant, { delimiter }), hints).map(({ text }) => {
      const plain = hasBackslashes ? text.replace(/\\./g, "e") : text;
      return quoted && plain.includes(quote) ? plain.replace(quoted, "q") : plain;
    });
    if (hints.complete && hints.findsHeader && isTitledHeader(lines.map((line) => line.split(delimiter))))
      titled ??= delimiter;
    const score = fit(lines, delimiter) + (delimiter === "\t" && hints.usual === "\t" ? FIRST_LINE_BONUS : 0);
    firstLine ||= lines[0] ?? "";
    if (lines.some((line) => line.includes(delimiter)) && score > (best?.score ?? 0)) best = { delimiter, score };
  }
  // With no whole line to go by, the file's type decides.
  return (
    best?.delimiter ??
    titled ??
    (firstLine === "" && CANDIDATES.some((sign) => sample.includes(sign)) ? hints.usual : undefined)
  );
}

function fit(lines: string[], delimiter: string): number {
  const counts = lines.map((line) => line.split(delimiter).length);
  const split = counts.filter((count) => count > 1);
  const usualCount = commonest(split);
  const presence = split.length / lines.length;
  const agreement = split.filter((count) => count === usualCount).length / lines.length;
  const inFirstLine = (counts[0] ?? 0) > 1;
  const isWeak = delimiter === "," && !lines.some((line) => /(?<!\d),(?! )|,(?![\d ])/.test(line));

  if (!inFirstLine) {
    // Either a title stands above the table, or the sign is part of the values of a single column.
    const header = counts.findIndex((count) => count > 1);
    const below = lines.slice(header);
    const isSteady = counts.length > STEADY_LINES && counts.slice(-STEADY_LINES).every((count) => count === usualCount);
    const isTable = isSteady || (split.length >= 2 && split.length * 5 >= below.length * 3 && presence >= 0.25);
    // One word above "King, Ada" or "1,50" names a column.
    const isOneColumn =
      usualCount === 2 && ((header === 1 && !lines[0]?.trim().includes(" ")) || /^\D*\d+,\d+\D*$/.test(below[0] ?? ""));
    if (!isTable || (isWeak && ((agreement < presence && !isSteady) || isOneColumn))) return 0;
  }
  const score = presence + agreement + (inFirstLine ? FIRST_LINE_BONUS : 0);
  return isWeak && agreement < 1 ? score * WEAK_COMMA_WEIGHT : score;
}

/** Spaces or a rare sign, if they make a table where the usual delimiters make none. */
function guessUnusual(sample: string, usual: Dialect, hints: Hints): Dialect | undefined {
  const rowsIn = (dialect: Dialect): string[][] =>
    firstRecords(sample, dialect, hints).map(({ text }) => splitCells(text, dialect));
  const isEven = (rows: string[][], least: number): boolean => {
    const width = commonest(rows.map((cells) => cells.length)) ?? 0;
    return width > 1 && shareOf(rows, (cells) => cells.length === width) >= least;
  };
  if (usual.delimiter !== undefined && (usual.delimiter !== "," || isEven(rowsIn(usual).slice(0, STEADY_LINES), 0.4)))
    return undefined;
  for (const delimiter of RARE_CANDIDATES.filter((sign) => sample.includes(sign))) {
    const rows = rowsIn({ ...usual, delimiter });
    const isText = delimiter === ":" && /:[/\\ ]|\b\d\d?:\d\d\b|\b[\da-f]{2}:[\da-f]{2}:/i.test(sample);
    if (rows.length > 1 && isEven(rows, 1) && !isText) return { ...usual, delimiter };
  }
  for (const delimiter of [" ", "  "].filter((sign) => sample.includes(sign))) {
    const dialect = extended(usual, { delimiter, isAligned: true });
    const rows = rowsIn(dialect);
    if (rows.length > 1 && isEven(rows, 0.8) && areColumns(rows, sample)) return dialect;
  }
  return undefined;
}

/** Whether words between spaces are cells, and not names or phrases that happen to be equally long. */
function areColumns(all: string[][], sample: string): boolean {
  const width = commonest(all.map((cells) => cells.length));
  const [top = [], ...rows] = all.filter((cells) => cells.length === width);
  const isFigures = (column: number): boolean => shareOf(rows, (cells) => isFigure(cells[column])) > 0.8;
  const hasName =
    (all[0]?.length ?? 0) < top.length && all[1] === top && top.some(isFigure) && all[0]?.length !== top.length - 1;
  if (hasName || (all[0]?.length === 1 && all[1] === top && top.some(isFigure))) return false;
  if (/["'] +["']|\S {2,}\S[^\n]*\n[^\n]*\S {2,}\S/.test(sample) || (top.length > 2 && top.every(isLabelWord)))
    return true;
  // Two words are often one value: a date and its time, or a number and its street.
  if (top.length === 2)
    return isFigures(1) && kindOf(rows[0]?.[1]) === "number" && (isFigures(0) || !top.some(isFigure));
  return top.filter((_, column) => isFigures(column)).length >= (top.some(isFigure) ? top.length / 2 : 1);
}
