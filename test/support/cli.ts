import { type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** Starts Node on a script. `ended` resolves with all that it printed. */
export function startNode(args: string[], options: SpawnOptions = {}, node = [process.execPath]) {
  const child = spawn(node[0]!, [...node.slice(1), ...args], { ...options, stdio: "pipe" });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, ...output }));
  return { child, output, ended };
}

/** Runs the built command line. */
export function docsluice(args: string[], options?: SpawnOptions) {
  return startNode([CLI, ...args], options).ended;
}

export function jsonLines(text: string) {
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
