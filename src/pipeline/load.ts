import type { Context, Warning } from "../core/context.js";
import { type DocsluiceError, isWrongCall, toDocsluiceError } from "../core/errors.js";
import { batchesOf, deferred, unbatched } from "../core/iterables.js";
import { extended } from "../core/objects.js";
import type { Document } from "../model/document.js";
import { skipWarning } from "../parsers/routing/parse-blob.js";
import { withContentIds } from "./content-ids.js";
import { FileIds, idKeyOf, withUniqueIds } from "./document-ids.js";
import { type FileInTurn, filesInTurn } from "./files.js";
import { type ListedFile, listFiles } from "./listing.js";
import type { RunOptions } from "./options.js";
import type { Plan } from "./plan.js";
import { type Outcome, Run } from "./run.js";
import { namingFiles } from "./transformer-errors.js";

export function load(plan: Plan): AsyncIterable<Document> {
  const documents = deferred(async () => {
    const run = new Run(plan.options);
    return readFiles(filesInTurn(plan, run, listFiles(plan, run.context)), run);
  });
  return transform(documents, plan.options);
}

interface FileListener extends Pick<Context, "parsedAs"> {
  /** Hears each failure that goes to `onError`, and whether it ended its file. */
  onFailure?(error: DocsluiceError, ended: boolean): void;
  /** The warning to give in place of an error that ended a file, if the file is to count as skipped. */
  excuse?(error: DocsluiceError): Warning | undefined;
}

/** The files' documents with their ids. */
export const readFiles = (...given: Parameters<typeof readInBatches>): AsyncGenerator<Document> =>
  unbatched(readInBatches(...given));

async function* readInBatches(
  files: Iterable<FileInTurn> | AsyncIterable<FileInTurn>,
  run: Run,
  { onFailure, parsedAs, excuse }: FileListener = {},
): AsyncGenerator<Iterable<Document>> {
  for await (const file of files) {
    const { source } = file.blob;
    const ids = new FileIds(source, file.key);
    let outcome: Outcome = "loaded";
    const fail = (error: DocsluiceError, ended: boolean): void => {
      outcome = "failed";
      onFailure?.(error, ended);
      run.context.fail(error);
    };
    const context: Context = extended(run.context, { parsedAs, fail: (error: DocsluiceError) => fail(error, false) });
    // A batch is parsed as the caller reads it, and what it throws is still this file's fault.
    const faults: unknown[] = [];
    try {
      for await (const batch of batchesOf(file.documents(context))) {
        yield identified(batch, ids, run, faults);
        if (faults.length > 0) throw faults[0];
      }
    } catch (thrown) {
      run.throwIfStopped();
      if (isWrongCall(thrown)) throw thrown;
      const error = toDocsluiceError(thrown, source);
      const skipped = excuse?.(error) ?? (file.named || ids.count > 0 ? undefined : skipWarning(error));
      if (skipped) {
        outcome = "skipped";
        context.warn(skipped);
      } else fail(error, true);
    }
    run.throwIfStopped();
    await run.finishFile(source, outcome, ids.count);
  }
}

function* identified(batch: Iterable<Document>, ids: FileIds, run: Run, faults: unknown[]): Generator<Document> {
  try {
    for (const document of batch) {
      yield ids.identify(document);
      run.throwIfStopped();
    }
  } catch (thrown) {
    faults.push(thrown);
  }
}

/** Runs the transformers, and settles the ids after each. `file` is given if all the documents are from that one. */
export function transform(
  documents: AsyncIterable<Document>,
  { transformers = [], ids, signal }: Pick<RunOptions, "transformers" | "ids" | "signal">,
  file?: ListedFile,
): AsyncIterable<Document> {
  const keyOf = (document: Document): string => idKeyOf(document, file);
  const withIds = (stage: AsyncIterable<Document>): AsyncIterable<Document> =>
    ids === "content" ? withContentIds(stage, keyOf) : stage;
  return transformers.reduce(
    (input, transformer, stage) =>
      withIds(withUniqueIds(namingFiles(transformer, input, signal), stage, keyOf, signal)),
    withIds(documents),
  );
}
