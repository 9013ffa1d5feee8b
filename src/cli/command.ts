import type { Rule } from "../core/options.js";

export const EXIT = { ok: 0, failed: 1, wrongCall: 2 } as const;

export interface Command<Options = Record<string, unknown>> {
  /** What follows `docsluice` in the usage line. */
  usage: string;
  description: string;
  /** The options that get flags, under their headings in the help. */
  sections: Record<string, Record<string, Rule>>;
  /** `signal` aborts on Ctrl-C, SIGTERM or a closed pipe. Resolves to the exit status. */
  run(operands: string[], options: Options, signal: AbortSignal): Promise<number>;
}
