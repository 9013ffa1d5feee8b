import { setImmediate as nextTurn } from "node:timers/promises";
import { warning } from "../core/context.js";
import { codeOf, type DocsluiceError, toDocsluiceError } from "../core/errors.js";
import { peek } from "../core/iterables.js";
import { isRecord, type Rules } from "../core/options.js";
import { toJsonLines } from "../loaders/output.js";
import { shown } from "../loaders/roots.js";
import { REMOTE_RULES } from "../loaders/sources.js";
import type { Document } from "../model/document.js";
import { Run } from "../pipeline/run.js";
import { ALLOW_RULES, AllowedRoots, type AllowOptions } from "./allowed-roots.js";
import { checkDestination, outputOf, storeResult } from "./destination.js";
import { checkLoadJob, type LoadJob, type LoadResult, type Notice } from "./load-message.js";
import { ParserPools, WORKER_PARSING_RULES, type WorkerParsing } from "./parser-pools.js";

export interface LoadRunnerOptions extends AllowOptions, WorkerParsing {}

export const LOAD_RUNNER_RULES: Rules<LoadRunnerOptions> = { ...ALLOW_RULES, ...REMOTE_RULES, ...WORKER_PARSING_RULES };

/** A result tells of this many warnings and errors each, so that it fits a message. */
const MAX_NOTICES = 50;
const MAX_NOTICE_LENGTH = 2000;
/** Thrown into a write to call it off. */
const KEEP_EARLIER = Symbol("keep the earlier output");

/** Runs load jobs, several at a time if asked, each parsed in a child process. */
export class LoadRunner {
  private constructor(
    private readonly roots: AllowedRoots,
    private readonly pools: ParserPools,
  ) {}

  static async open(options: LoadRunnerOptions): Promise<LoadRunner> {
    return new LoadRunner(await AllowedRoots.open(options), await ParserPools.open(options));
  }

  /**
   * Loads one file and stores its documents under a name that follows from its source, so that running a job
   * again changes nothing. A fault that `retries` accepts is thrown. No failure replaces what was stored before.
   */
  async run(
    message: unknown,
    attempt: { signal?: AbortSignal; retries?(error: DocsluiceError): boolean; isRepeat?: boolean } = {},
  ): Promise<LoadResult> {
    const job = checkLoadJob(message);
    const result: LoadResult = { source: job.source, status: "loaded", documents: 0, warnings: [], errors: [] };
    const run = new Run({
      limits: this.pools.parsing.limits,
      signal: attempt.signal,
      onWarning: (warning) => note(result.warnings, warning),
      onError(error) {
        if (attempt.retries?.(error)) throw error;
        result.status = "failed";
        note(result.errors, error);
      },
      onProgress({ skipped }) {
        if (skipped > 0) result.status = "skipped";
      },
    });
    try {
      await this.#load(job, run, result, attempt.isRepeat);
      return result;
    } finally {
      run.close();
    }
  }

  async close(): Promise<void> {
    await this.pools.close();
  }

  async #load(job: LoadJob, run: Run, result: LoadResult, isRepeat = false): Promise<void> {
    const { signal, limits } = run.context;
    const blob = await this.roots.blobAt(job.source, { signal, limits });
    result.source = blob.source;
    const output = outputOf(blob.source, checkDestination(job.out));
    const documents = this.pools.parse(job.path ? blob.with({ path: job.path }) : blob, job, run);
    const mustKeepEarlier = async (): Promise<boolean> => result.status === "failed" && (await this.#has(output, run));
    async function* counted(): AsyncGenerator<Document> {
      for await (const document of documents) {
        result.documents++;
        yield document;
      }
      if (await mustKeepEarlier()) throw KEEP_EARLIER;
    }
    try {
      // Whether the file is skipped shows only once it has been looked at.
      const pieces = await peek(withTurns(toJsonLines(counted())), 0);
      if (result.status === "skipped") return;
      await storeResult(output, pieces.all, this.roots, { signal, tidies: isRepeat }).finally(pieces.close);
      result.output = output;
    } catch (error) {
      if (error !== KEEP_EARLIER) throw error;
      result.documents = 0;
      note(
        result.warnings,
        warning("OUTPUT_KEPT", blob.source, `failed, so ${output} stays as an earlier run left it.`),
      );
    }
  }

  /** What cannot be looked at may be there. */
  async #has(output: string, { context: { signal, limits } }: Run): Promise<boolean> {
    await this.roots.check(output);
    try {
      return (await this.roots.blobAt(output, { signal, limits })).size !== 0;
    } catch (error) {
      return codeOf(error) !== "NOT_FOUND";
    }
  }
}

/** Splitting runs in this process, and must leave room for the broker's heartbeat. */
async function* withTurns(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const piece of pieces) yield await nextTurn(piece);
}

function note(notices: Notice[], { code, source = "", message }: Omit<Notice, "source"> & { source?: string }): void {
  if (notices.length < MAX_NOTICES) notices.push({ code, source, message: message.slice(0, MAX_NOTICE_LENGTH) });
}

/** The result of a job that could not be done at all. */
export function failedLoad(message: unknown, error: DocsluiceError): LoadResult {
  const source = isRecord(message) && typeof message.source === "string" ? shown(message.source) : "";
  const result: LoadResult = { source, status: "failed", documents: 0, warnings: [], errors: [] };
  note(result.errors, toDocsluiceError(error, source));
  return result;
}
