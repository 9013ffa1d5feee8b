import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import type { Metadata } from "../../core/metadata.js";
import { countLineEnds } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import { codeReading } from "./blocks.js";
import { chooseLanguage } from "./choose-language.js";
import { scanCobol } from "./cobol.js";
import { withComponentOutline } from "./components.js";
import { scanDbt } from "./dbt.js";
import type { CodeLanguage } from "./languages.js";
import type { CodeOptions } from "./options.js";
import { PieceLimit } from "./piece-limit.js";
import { toReadings } from "./pieces.js";
import { type Outline, textOutline } from "./spans.js";
import { scanSql } from "./sql.js";
import { treeOutline } from "./tree-outline.js";
import { ParseAbandoned, withParser } from "./tree-sitter.js";

/** No grammar reads enough of the dialects of these. */
const SCANNERS = new Map<string, (text: string, blob: Blob) => Outline>([
  ["sql", (text, { name, source }) => scanDbt(text, name, source) ?? scanSql(text)],
  ["cobol", scanCobol],
]);

export async function* parseCode(
  blob: Blob,
  context: Context,
  { code: options = {} }: { code?: CodeOptions },
): AsyncGenerator<Reading | Reading[]> {
  const { text, encoding } = await blob.decode(context);
  if (!/\S/.test(text)) return;
  const { parserThreshold = 0, maxChunkSize = Infinity, length } = options;
  const language = chooseLanguage(blob, text, options);
  const keys: Metadata = language ? { encoding, language: language.name } : { encoding };
  if (!language || (parserThreshold > 0 && countLines(text) <= parserThreshold)) {
    yield codeReading(text, { ...keys, start_line: 1, end_line: countLines(text) }, context.structure ? [] : undefined);
    return;
  }
  const warn = (cause: string): void => {
    const detail = `${cause}. All its text is loaded, but definitions may be left in the simplified_code document.`;
    context.warn(warning("CODE_NOT_SPLIT", blob.source, detail));
  };
  const finish = (outline: Outline): Reading[] => {
    if (outline.isPartial) warn(`parsing it as ${language.name} took too long`);
    return toReadings(text, outline, keys, new PieceLimit(maxChunkSize, length), context.structure);
  };
  let readings: Reading[];
  try {
    readings = await withOutline(text, blob, language, finish);
  } catch (error) {
    if (!(error instanceof ParseAbandoned)) throw error;
    warn(error.message);
    readings = finish(textOutline(text, language.comment, []));
  }
  yield readings;
}

async function withOutline(
  text: string,
  blob: Blob,
  language: CodeLanguage,
  use: (outline: Outline) => Reading[],
): Promise<Reading[]> {
  if (language.grammar === "component") return withComponentOutline(text, use);
  const scan = SCANNERS.get(language.grammar);
  if (scan) return use(scan(text, blob));
  return withParser(language, text.length, (parse) => use(treeOutline(text, language, parse)));
}

const countLines = (text: string): number => countLineEnds(text) + (/[\r\n]/.test(text.slice(-1)) ? 0 : 1);
