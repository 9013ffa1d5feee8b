import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";

/** The texts of Chroma's chunking_evaluation. */
export const CORPORA = ["chatlogs", "finance", "pubmed", "state_of_the_union", "wikitexts"];

export type Span = [start: number, end: number];

export interface Question {
  text: string;
  /** Its place in `CORPORA`. */
  corpus: number;
  /** The passages that answer it. */
  references: Span[];
}

export const readCorpora = (folder: string): string[] =>
  CORPORA.map((name) => readFileSync(join(folder, `${name}.md`), "utf8"));

export function readQuestions(folder: string): Question[] {
  const rows: Record<string, string>[] = parse(readFileSync(join(folder, "questions_df.csv")), { columns: true });
  return rows.map(({ question = "", corpus_id = "", references = "[]" }) => ({
    text: question,
    corpus: CORPORA.indexOf(corpus_id),
    references: (JSON.parse(references) as { start_index: number; end_index: number }[]).map(
      ({ start_index, end_index }) => [start_index, end_index],
    ),
  }));
}
