import { readFile } from "node:fs/promises";
import { constants } from "node:os";
import { codeOf, DocsluiceError, messageOf } from "../core/errors.js";
import { invalidOption } from "../core/options.js";
import { printable } from "../core/text.js";
import { type Command, EXIT } from "./command.js";
import { describeFlags, readFlags } from "./flags.js";

const COMMANDS: Record<string, { summary: string; load(): Promise<Command> }> = {
  load: { summary: "turn files into documents, as JSON Lines", load: async () => (await import("./load.js")).LOAD },
  sync: {
    summary: "write what an index must change since the last run",
    load: async () => (await import("./sync.js")).SYNC,
  },
  cluster: {
    summary: "group files by topic, and draw a map",
    load: async () => (await import("./cluster.js")).CLUSTER,
  },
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
    const isWrongCall = error.code === "INVALID_OPTION";
    process.stderr.write(`${isWrongCall ? "docsluice:" : `error ${error.code}`} ${printable(error.message)}\n`);
    return isWrongCall ? EXIT.wrongCall : EXIT.failed;
  }
}

async function dispatch(words: string[], signal: AbortSignal): Promise<number> {
  const [first] = words;
  if (first === "--version" || first === "-v") {
    return print(JSON.parse(await readFile(new URL("../../package.json", import.meta.url), "utf8")).version);
  }
  const [name, entry] =
    Object.entries(COMMANDS).find(([name]) => name.split(" ").every((word, at) => word === words[at])) ?? [];
  if (!name || !entry) {
    if (first === "help" || words.includes("--help") || words.includes("-h")) return print(overview());
    throw invalidOption(
      `${first ? `Unknown command "${words.slice(0, 2).join(" ")}".` : "Give a command."}\n\n${overview()}`,
    );
  }

  const args = words.slice(name.split(" ").length);
  const command = await entry.load();
  const { operands, options, help } = readFlags(args, Object.assign({}, ...Object.values(command.sections)));
  if (!help) return await command.run(operands, options, signal);
  const sections = Object.entries(command.sections).map(([title, rules]) => `${title}:\n${describeFlags(rules)}`);
  return print([`Usage: docsluice ${command.usage}`, command.description, ...sections].join("\n\n"));
}

function overview(): string {
  const commands = Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(16)}${summary}`);
  return [
    "Usage: docsluice COMMAND [options]",
    commands.join("\n"),
    "docsluice COMMAND --help lists a command's options.\nExit status: 0 when all loaded, 1 when something failed, 2 for a wrong call.",
  ].join("\n\n");
}

function print(text: string): number {
  process.stdout.write(`${text}\n`);
  return EXIT.ok;
}
