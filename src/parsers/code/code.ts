import type { Blob } from "../../blob/blob.js";
import { type Context, warning } from "../../core/context.js";
import type { Metadata } from "../../core/metadata.js";
import { countLineEnds } from "../../core/text.js";
import type { Document } from "../../model/document.js";
import { chooseLanguage } from "./choose-language.js";
import { scanCobol } from "./cobol.js";
import { toDocuments } from "./documents.js";
import type { CodeLanguage } from "./languages.js";
import type { CodeOptions } from "./options.js";
import { type Outline, textOutline } from "./spans.js";
import { scanSql } from "./sql.js";
import { treeOutline } from "./tree-outline.js";
import { ParseAbandoned, withParser } from "./tree-sitter.js";

/** No grammar reads enough of the dialects of these. */
const SCANNERS = new Map<string, (text: string) => Outline>([
  ["sql", scanSql],
  ["cobol", scanCobol],
]);

export async function* parseCode(
  blob: Blob,
  context: Context,
  { code: options = {} }: { code?: CodeOptions },
): AsyncGenerator<Document> {
  const { text, encoding } = await blob.decode(context);
  if (!/\S/.test(text)) return;
  const { parserThreshold = 0, maxChunkSize = Infinity } = options;
  const language = chooseLanguage(blob, text, options);
  const keys: Metadata = language ? { encoding, language: language.name } : { encoding };
  if (!language || (parserThreshold > 0 && countLines(text) <= parserThreshold)) {
    yield { pageContent: text, metadata: { ...keys, start_line: 1, end_line: countLines(text) } };
    return;
  }
  const warn = (cause: string): void => {
    const detail = `${cause}. All its text is loaded, but definitions may be left in the simplified_code document.`;
    context.warn(warning("CODE_NOT_SPLIT", blob.source, detail));
  };
  const finish = (outline: Outline): Document[] => {
    if (outline.isPartial) warn(`parsing it as ${language.name} took too long`);
    return toDocuments(text, outline, keys, maxChunkSize);
  };
  let documents: Document[];
  try {
    documents = await withOutline(text, language, finish);
  } catch (error) {
    if (!(error instanceof ParseAbandoned)) throw error;
    warn(error.message);
    documents = finish(textOutline(text, language.comment, []));
  }
  yield* documents;
}

async function withOutline(
  text: string,
  language: CodeLanguage,
  use: (outline: Outline) => Document[],
): Promise<Document[]> {
  const scan = SCANNERS.get(language.grammar);
  return scan ? use(scan(text)) : withParser(language, text.length, (parse) => use(treeOutline(text, language, parse)));
}

const countLines = (text: string): number => countLineEnds(text) + (/[\r\n]/.test(text.slice(-1)) ? 0 : 1);
