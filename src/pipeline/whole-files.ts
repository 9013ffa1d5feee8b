import type { Blob } from "../blob/blob.js";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { invalidOption } from "../core/options.js";
import type { Document } from "../model/document.js";
import { filesInTurn } from "./files.js";
import { isReport, type ListedFile, listFiles } from "./listing.js";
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
    if (count++ > 0) throw severalFiles(advice);
    return wanted(file);
  });
}

/** Gives the one file of a source to `use`, unparsed. */
export async function withOnlyBlob<Result>(
  plan: Plan,
  advice: string,
  use: (blob: Blob, context: Context) => Promise<Result>,
): Promise<Result> {
  const run = new Run(plan.options);
  try {
    let blob: Blob | undefined;
    for await (const item of listFiles(plan, run.context)) {
      if (isReport(item)) await item(run.context);
      else if (blob) throw severalFiles(advice);
      else blob = item.blob;
    }
    if (!blob) throw new DocsluiceError("NO_MATCH", "The source has no file.");
    return await use(blob, run.context);
  } finally {
    run.close();
  }
}

const severalFiles = (advice: string): DocsluiceError => invalidOption(`The source has more than one file. ${advice}`);
