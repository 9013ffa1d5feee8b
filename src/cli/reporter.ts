import type { Warning } from "../core/context.js";
import { plural, printable, printableName } from "../core/text.js";
import type { Progress, RunOptions } from "../pipeline/options.js";
import { EXIT } from "./command.js";

const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Tells standard error of progress (on a terminal), warnings, failures and the closing tally. */
export class Reporter {
  /** How many files there are, once that is known. */
  total: number | undefined;
  readonly showsProgress: boolean;
  readonly #started = performance.now();
  #progress: Progress = { source: "", files: 0, skipped: 0, failed: 0, documents: 0 };
  #errors = 0;
  #warnings = 0;
  #drawnAt = 0;

  /** A quiet reporter tells only of failures. */
  constructor(private readonly quiet = false) {
    this.showsProgress = !quiet && process.stderr.isTTY === true;
  }

  /** The options that make a run report here, and go on past a bad file. */
  get hooks(): Required<Pick<RunOptions, "onWarning" | "onProgress">> & { onError: Reporter["fail"] } {
    return {
      onError: (error) => this.fail(error),
      onWarning: (warning) => this.#warn(warning),
      onProgress: (progress) => this.#advance(progress),
    };
  }

  /** Prints the tally, which starts with `result`, and returns the exit status. */
  finish(result: string, noun = "file"): number {
    const { files, skipped, failed } = this.#progress;
    const outcomes = Object.entries({ loaded: files - skipped - failed, skipped, failed });
    const counts = outcomes.map(([outcome, count]) => `${count.toLocaleString("en-US")} ${outcome}`).join(", ");
    const seconds = ((performance.now() - this.#started) / 1000).toFixed(1);
    const troubles = `${plural(this.#errors, "error")}, ${plural(this.#warnings, "warning")}`;
    this.note(`${result} from ${plural(files, noun)} (${counts}) in ${seconds} s; ${troubles}`);
    return this.status;
  }

  get status(): number {
    return this.#errors > 0 ? EXIT.failed : EXIT.ok;
  }

  /** Prints a line, unless quiet. */
  note(line: string): void {
    if (!this.quiet) this.print(line);
  }

  print(line: string): void {
    process.stderr.write(`${this.showsProgress ? CLEAR_LINE : ""}${printable(line)}\n`);
  }

  /** Replaces the progress line, unless that was done a moment ago and this is not a last state. */
  draw(line: () => string, isLast = false): void {
    if (!this.showsProgress || (!isLast && performance.now() - this.#drawnAt < REDRAW_MS)) return;
    this.#drawnAt = performance.now();
    process.stderr.write(CLEAR_LINE + line().slice(0, (process.stderr.columns || 80) - 1));
  }

  /** Takes the progress line off the screen. */
  clear(): void {
    if (this.showsProgress) process.stderr.write(CLEAR_LINE);
  }

  fail(error: { code: string; message: string }): void {
    this.#errors++;
    this.print(`error ${error.code} ${error.message}`);
  }

  #warn(warning: Warning): void {
    this.#warnings++;
    this.note(`warning ${warning.code} ${warning.message}`);
  }

  #advance(progress: Progress): void {
    this.#progress = progress;
    this.draw(() => {
      const files = `${progress.files}${this.total === undefined ? "" : `/${this.total}`} files`;
      return `${files}, ${plural(progress.documents, "document")}  ${printableName(progress.source)}`;
    });
  }
}
