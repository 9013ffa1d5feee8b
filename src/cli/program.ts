import { existsSync } from "node:fs";
import { constants } from "node:os";
import { codeOf, DocsluiceError, messageOf } from "../core/errors.js";
import { invalidOption } from "../core/options.js";
import { didYouMean } from "../core/suggest.js";
import { printable } from "../core/text.js";
import { type Command, EXIT } from "./command.js";
import { readFlags } from "./flags.js";
import { helpFor } from "./help.js";
import { packageVersion } from "./version.js";

export const COMMANDS: Record<string, { summary: string; load(): Promise<Command> }> = {
  convert: { summary: "turn files into Markdown", load: async () => (await import("./convert.js")).CONVERT },
  load: { summary: "turn files into documents, as JSON Lines", load: async () => (await import("./load.js")).LOAD },
  sync: {
    summary: "write what an index must change since the last run",
    load: async () => (await import("./sync.js")).SYNC,
  },
  cluster: {
    summary: "group files by topic, and draw a map",
    load: async () => (await import("./cluster.js")).CLUSTER,
  },
  inspect: {
    summary: "show a file beside what was read from it",
    load: async () => (await import("./inspect.js")).INSPECT,
  },
  mcp: { summary: "let an AI agent read files, over MCP", load: async () => (await import("./mcp.js")).MCP },
  "submit load": {
    summary: "queue files for workers to load",
    load: async () => (await import("./submit.js")).SUBMIT_LOAD,
  },
  "submit cluster": {
    summary: "queue a manifest for a worker to cluster",
    load: async () => (await import("./submit.js")).SUBMIT_CLUSTER,
  },
  "submit retry": {
    summary: "queue the dead letters again",
    load: async () => (await import("./submit.js")).SUBMIT_RETRY,
  },
  "worker load": { summary: "load queued files", load: async () => (await import("./worker.js")).WORKER_LOAD },
  "worker cluster": {
    summary: "cluster queued manifests",
    load: async () => (await import("./worker.js")).WORKER_CLUSTER,
  },
};

/** Runs one call and resolves to its exit status. */
export async function runCommandLine(args: string[]): Promise<number> {
  const stopper = new AbortController();
  let stopStatus: number = EXIT.ok;
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    // Once only, so that a second Ctrl-C ends the process at once.
    process.once(name, () => {
      stopStatus = 128 + constants.signals[name];
      stopper.abort();
    });
  }
  process.stdout.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") {
      stopStatus = EXIT.failed;
      process.stderr.write(`docsluice: cannot write the output: ${messageOf(error)}\n`);
    }
    stopper.abort();
  });
  process.stderr.on("error", () => {});

  try {
    return await dispatch(args, stopper.signal);
  } catch (error) {
    if (stopper.signal.aborted) return stopStatus;
    if (!(error instanceof DocsluiceError)) throw error;
    const isInvalidOption = error.code === "INVALID_OPTION";
    process.stderr.write(`${isInvalidOption ? "docsluice:" : `error ${error.code}`} ${printable(error.message)}\n`);
    return isInvalidOption ? EXIT.wrongCall : EXIT.failed;
  }
}

async function dispatch(words: string[], signal: AbortSignal): Promise<number> {
  const [first] = words;
  if (first === "--version" || first === "-v") return print(await packageVersion());
  const [name, entry] =
    Object.entries(COMMANDS).find(([name]) => name.split(" ").every((word, at) => word === words[at])) ?? [];
  if (!name || !entry) {
    if (first === "help" && words.length > 1) return await dispatch([...words.slice(1), "--help"], signal);
    if (first === "help" || words.some((word) => ["--help", "--help-all", "-h"].includes(word)))
      return print(overview());
    throw invalidOption(`${first ? unknownCommand(words) : "Give a command."}\n\n${overview()}`);
  }

  const args = words.slice(name.split(" ").length);
  const command = await entry.load();
  const { operands, options, help } = readFlags(args, Object.assign({}, ...Object.values(command.sections)));
  return help ? print(helpFor(name, command, help === "all")) : await command.run(operands, options, signal);
}

function unknownCommand(words: string[]): string {
  const [first = ""] = words;
  const typed = words.slice(0, 2).join(" ");
  const names = Object.keys(COMMANDS);
  const ofTwoWords = names.filter((name) => name.includes(" "));
  const guess =
    existsSync(first) && /[./]/.test(first)
      ? ` Did you mean "convert ${first}"?`
      : didYouMean(typed, ofTwoWords) || didYouMean(first, names);
  return `Unknown command "${typed}".${guess}`;
}

function overview(): string {
  const commands = Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(16)}${summary}`);
  return [
    "Usage: docsluice COMMAND [options]",
    commands.join("\n"),
    "Examples:\n  docsluice convert report.pdf\n  docsluice load reports/ --splitter structure --chunk-size 1000 --out chunks.jsonl",
    "docsluice COMMAND --help shows a command's main options, and --help-all every one.\nExit status: 0 when all loaded, 1 when something failed, 2 for a wrong call.",
  ].join("\n\n");
}

function print(text: string): number {
  process.stdout.write(`${text}\n`);
  return EXIT.ok;
}
