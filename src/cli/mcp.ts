import { access } from "node:fs/promises";
import { fileError } from "../blob/file.js";
import { invalidOption, pickOptions, rule } from "../core/options.js";
import { SELECTION_RULES } from "../loaders/selection-options.js";
import { REMOTE_RULES } from "../loaders/sources.js";
import { AllowedFiles } from "../mcp/allowed-files.js";
import { serveMcp } from "../mcp/server.js";
import { PARSER_RULES } from "../parsers/routing/create-parser.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import { type LoadOptions, RUN_RULES } from "../pipeline/options.js";
import { POOL_RULES, WorkerPool, type WorkerPoolOptions } from "../workers/worker-pool.js";
import { type Command, EXIT } from "./command.js";
import { localPaths } from "./own-outputs.js";
import { packageVersion } from "./version.js";

/** An agent reads a file or two at a time, and its server runs all day beside other work. */
const POOL_DEFAULTS = { workers: 2, timeoutMs: 5 * 60_000 };

const { encoding, encodingErrors, limits } = RUN_RULES;
const { structure: _, ...PARSING_RULES } = PARSER_RULES;

export const MCP: Command<LoadOptions> = {
  usage: "mcp --allow ROOT... [options]",
  description:
    "Serves the tools list_files and read_document to an MCP client, on standard input and output.\n" +
    "It needs the package @modelcontextprotocol/server.",
  sections: {
    Access: { allow: rule.strings("read only under this folder or URI; required, and may be repeated", "ROOT") },
    "Which files are listed": SELECTION_RULES,
    "Stores and the web": REMOTE_RULES,
    Parsing: { ...PARSING_RULES, encoding, encodingErrors, limits },
    Running: {
      ...POOL_RULES,
      workers: rule.integer(1, "child processes that parse (2)"),
      timeoutMs: rule.positive("the longest that one file may take (five minutes)"),
    },
  },

  async run(moreRoots, { allow: given, workers, timeoutMs, maxMemoryMb, parserModule, ...flags }, signal) {
    if (!given) throw invalidOption("Give --allow ROOT: a folder or URI that the client may read under.");
    const allow = [given, moreRoots].flat();
    for (const path of localPaths(allow)) await access(path).catch((cause) => Promise.reject(fileError(cause, path)));
    const chosen = pickOptions<WorkerPoolOptions>({ workers, timeoutMs, maxMemoryMb, parserModule }, POOL_RULES);
    const pool = new WorkerPool({ ...POOL_DEFAULTS, ...chosen });
    try {
      const options = { ...flags, allow, pool };
      // Flags that contradict each other are the operator's to hear of, and not the agent's.
      GenericLoader.from(".", options);
      await serveMcp(await AllowedFiles.open(options), await packageVersion(), signal);
      return EXIT.ok;
    } finally {
      await pool.close();
    }
  },
};
