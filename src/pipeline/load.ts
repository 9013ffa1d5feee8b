import type { Context } from "../core/context.js";
import type { Document, DocumentTransformer } from "../core/document.js";
import { toDocsluiceError } from "../core/errors.js";
import { skipWarning } from "../parsers/parse-blob.js";
import { FileIds, withUniqueIds } from "./document-ids.js";
import { type FileInTurn, filesInTurn } from "./files.js";
import type { Plan } from "./plan.js";
import { type Outcome, Run } from "./run.js";

export function load(plan: Plan): AsyncIterable<Document> {
  return transform(loadFiles(plan), plan.options.transformers, plan.options.signal);
}

async function* loadFiles(plan: Plan): AsyncGenerator<Document> {
  const run = new Run(plan.options);
  for await (const file of filesInTurn(plan, run)) yield* readFile(file, run);
}

/** One file's documents with their ids. A failure goes to `onError`. */
export async function* readFile(file: FileInTurn, run: Run): AsyncGenerator<Document, Outcome> {
  const { source } = file.blob;
  const { signal } = run.context;
  const ids = new FileIds(source, file.key);
  let outcome: Outcome = "loaded";
  let count = 0;
  const context: Context = {
    ...run.context,
    fail(error) {
      outcome = "failed";
      run.context.fail(error);
    },
  };
  try {
    for await (const document of file.documents(context)) {
      count++;
      yield ids.identify(document);
      if (signal.aborted) break;
    }
  } catch (thrown) {
    signal.throwIfAborted();
    const error = toDocsluiceError(thrown, source);
    const skipped = file.named || count > 0 ? undefined : skipWarning(error);
    if (skipped) {
      outcome = "skipped";
      context.warn(skipped);
    } else context.fail(error);
  }
  signal.throwIfAborted();
  await run.finishFile(source, outcome, count);
  return outcome;
}

export function transform(
  documents: AsyncIterable<Document>,
  transformers: DocumentTransformer[] = [],
  signal?: AbortSignal,
): AsyncIterable<Document> {
  return transformers.reduce(
    (input, transformer, stage) => withUniqueIds(transformer.transform(input), stage, signal),
    documents,
  );
}
