import type { Context } from "../core/context.js";
import { type DocsluiceError, isWrongCall, toDocsluiceError } from "../core/errors.js";
import { deferred } from "../core/iterables.js";
import type { Document, DocumentTransformer } from "../model/document.js";
import { skipWarning } from "../parsers/routing/parse-blob.js";
import { FileIds, withUniqueIds } from "./document-ids.js";
import { type FileInTurn, filesInTurn } from "./files.js";
import { listFiles } from "./listing.js";
import type { Plan } from "./plan.js";
import { type Outcome, Run } from "./run.js";
import { namingFiles } from "./transformer-errors.js";

export function load(plan: Plan): AsyncIterable<Document> {
  const documents = deferred(async () => {
    const run = new Run(plan.options);
    return readFiles(filesInTurn(plan, run, listFiles(plan, run.context)), run);
  });
  return transform(documents, plan.options.transformers, plan.options.signal);
}

export interface FileListener extends Pick<Context, "parsedAs"> {
  /** Hears each failure that goes to `onError`, and whether it ended its file. */
  onFailure?(error: DocsluiceError, ended: boolean): void;
}

/** The files' documents with their ids. */
export async function* readFiles(
  files: Iterable<FileInTurn> | AsyncIterable<FileInTurn>,
  run: Run,
  { onFailure, parsedAs }: FileListener = {},
): AsyncGenerator<Document> {
  for await (const file of files) {
    const { source } = file.blob;
    const { signal } = run.context;
    const ids = new FileIds(source, file.key);
    let outcome: Outcome = "loaded";
    let count = 0;
    const fail = (error: DocsluiceError, ended: boolean): void => {
      outcome = "failed";
      onFailure?.(error, ended);
      run.context.fail(error);
    };
    const context: Context = { ...run.context, parsedAs, fail: (error) => fail(error, false) };
    try {
      for await (const document of file.documents(context)) {
        count++;
        yield ids.identify(document);
        if (signal.aborted) break;
      }
    } catch (thrown) {
      signal.throwIfAborted();
      if (isWrongCall(thrown)) throw thrown;
      const error = toDocsluiceError(thrown, source);
      const skipped = file.named || count > 0 ? undefined : skipWarning(error);
      if (skipped) {
        outcome = "skipped";
        context.warn(skipped);
      } else fail(error, true);
    }
    signal.throwIfAborted();
    await run.finishFile(source, outcome, count);
  }
}

export function transform(
  documents: AsyncIterable<Document>,
  transformers: DocumentTransformer[] = [],
  signal?: AbortSignal,
): AsyncIterable<Document> {
  return transformers.reduce(
    (input, transformer, stage) => withUniqueIds(namingFiles(transformer, input, signal), stage, signal),
    documents,
  );
}
