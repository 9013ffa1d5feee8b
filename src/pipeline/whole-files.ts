import { invalidOption } from "../core/options.js";
import type { Document } from "../model/document.js";
import { filesInTurn } from "./files.js";
import { type ListedFile, listFiles } from "./listing.js";
import { readFiles, transform } from "./load.js";
import type { Plan } from "./plan.js";
import { Run } from "./run.js";

export interface WholeFile extends ListedFile {
  /** As few as the file can be cut into. Read them to their end before asking for the next file. */
  documents: AsyncIterable<Document>;
}

export async function* wholeFiles(given: Plan, wanted?: (file: ListedFile) => boolean): AsyncGenerator<WholeFile> {
  const plan = { ...given, wholeFiles: true };
  const run = new Run(plan.options);
  for await (const file of filesInTurn(plan, run, listFiles(plan, run.context, wanted))) {
    yield { ...file, documents: transform(readFiles([file], run), plan.options) };
  }
}

/** Like `wholeFiles`, for a source that must be one file. `advice` says what to do about one that is more. */
export function onlyFile(
  plan: Plan,
  advice: string,
  wanted = (_: ListedFile): boolean => true,
): AsyncGenerator<WholeFile> {
  let count = 0;
  return wholeFiles(plan, (file) => {
    if (count++ > 0) throw invalidOption(`The source has more than one file. ${advice}`);
    return wanted(file);
  });
}
