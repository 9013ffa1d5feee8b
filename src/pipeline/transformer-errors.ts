import { DocsluiceError, isWrongCall, messageOf, toDocsluiceError } from "../core/errors.js";
import type { Document, DocumentTransformer } from "../model/document.js";

/** Runs a transformer so that an error of its own names the file of the last document that it was given. */
export function namingFiles(
  transformer: DocumentTransformer,
  input: AsyncIterable<Document>,
  signal: AbortSignal | undefined,
): AsyncIterable<Document> {
  let last: Document | undefined;
  /** What the stages before it threw, which only passes through. */
  let passing: unknown;
  const output = transformer.transform(
    watched(
      input,
      (document) => (last = document),
      (error) => (passing = error),
    ),
  );
  return watched(output, undefined, (error) => {
    const source = last?.metadata?.source;
    if (error === passing || signal?.aborted || isWrongCall(error) || typeof source !== "string") return error;
    if (error instanceof DocsluiceError) return toDocsluiceError(error, source);
    return new DocsluiceError("MALFORMED", `a transformer failed: ${messageOf(error)}`, { source, cause: error });
  });
}

/** `onError` returns what to throw. This is no generator, since one costs each document several more promises. */
function watched(
  documents: Iterable<Document> | AsyncIterable<Document>,
  onDocument: ((document: Document) => unknown) | undefined,
  onError: (error: unknown) => unknown,
): AsyncIterable<Document> {
  const pass = (result: IteratorResult<Document>): IteratorResult<Document> => {
    if (!result.done) onDocument?.(result.value);
    return result;
  };
  const fail = (error: unknown): never => {
    throw onError(error);
  };
  return {
    [Symbol.asyncIterator](): AsyncIterableIterator<Document> {
      const iterator = (Symbol.asyncIterator in documents ? documents : asAsync(documents))[Symbol.asyncIterator]();
      return {
        next: () => Promise.resolve(iterator.next()).then(pass, fail),
        return: async (value) => (await iterator.return?.(value)) ?? { done: true, value },
        [Symbol.asyncIterator]() {
          return this;
        },
      };
    },
  };
}

async function* asAsync(documents: Iterable<Document>): AsyncGenerator<Document> {
  yield* documents;
}
