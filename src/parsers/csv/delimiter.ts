import { commonest, HEADER_SAMPLE_ROWS } from "../../kit/table/header.js";
import { RecordCutter } from "./records.js";

/** Where two fit equally well, the earlier wins: it is the less likely to be part of a value. */
const CANDIDATES = ["\t", ";", "|", ","];
/** Commas that could all be decimal commas or prose count for this much, unless every row agrees. */
const WEAK_COMMA_WEIGHT = 0.6;
const FIRST_LINE_BONUS = 0.5;

interface Hints {
  /** The delimiter that the file's type suggests. */
  usual: string;
  quote: boolean;
  /** Whether the sample is the whole file. */
  complete: boolean;
}

/** The delimiter that splits the first rows most evenly, or nothing for a table of one column. */
export function guessDelimiter(sample: string, hints: Hints): string | undefined {
  let best: { delimiter: string; score: number } | undefined;
  let firstLine = "";
  for (const delimiter of CANDIDATES) {
    if (!sample.includes(delimiter)) continue;
    const lines = unquotedLines(sample, delimiter, hints);
    const score = fit(lines, delimiter) + (delimiter === "\t" && hints.usual === "\t" ? FIRST_LINE_BONUS : 0);
    firstLine ||= lines[0] ?? "";
    if (lines.some((line) => line.includes(delimiter)) && score > (best?.score ?? 0)) best = { delimiter, score };
  }
  // With no whole line to go by, the file's type decides.
  return (
    best?.delimiter ?? (firstLine === "" && CANDIDATES.some((sign) => sample.includes(sign)) ? hints.usual : undefined)
  );
}

/** The first records that are not blank, with each quoted cell reduced to a letter. */
function unquotedLines(sample: string, delimiter: string, { quote, complete }: Hints): string[] {
  const cutter = new RecordCutter({ delimiter, quote }, Infinity);
  const records = cutter.cut(sample);
  if (!cutter.fault && (complete || records.length === 0)) records.push(...cutter.cut(undefined));
  return records
    .filter((record) => /[^\s,;|]/.test(record.text))
    .slice(0, HEADER_SAMPLE_ROWS)
    .map(({ text }) => (quote ? text.replace(/(?<=^|[\t;|,]) *"[^"]*(?:""[^"]*)*"/g, "q") : text));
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
    const isTable = split.length >= 2 && split.length * 4 >= below.length * 3 && presence >= 0.25;
    // One word above "King, Ada" or "1,50" names a column.
    const isOneColumn = (header === 1 && !lines[0]?.trim().includes(" ")) || /\d,\d/.test(below[0] ?? "");
    if (!isTable || (isWeak && (agreement < presence || isOneColumn))) return 0;
  }
  const score = presence + agreement + (inFirstLine ? FIRST_LINE_BONUS : 0);
  return isWeak && agreement < 1 ? score * WEAK_COMMA_WEIGHT : score;
}
