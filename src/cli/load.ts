import { plural } from "../core/text.js";
import { toJsonLines, writeOutput } from "../loaders/output.js";
import type { Document } from "../model/document.js";
import type { Command } from "./command.js";
import { LOADING_SECTIONS, type LoadingFlags, OUT_RULES, openLoader } from "./loading.js";
import { printJsonLines } from "./stdout.js";

export const LOAD: Command<LoadingFlags & { out?: string }> = {
  usage: "load SOURCE... [options]",
  description:
    "Turns files into documents and writes them as JSON Lines: { id, pageContent, metadata }.\n" +
    "A SOURCE is a file, a folder, a quoted glob, a URI, or - for standard input.",
  sections: { Output: OUT_RULES, ...LOADING_SECTIONS },

  async run(sources, { out, ...flags }, signal) {
    const { loader, reporter } = openLoader(sources, flags, signal, { outputs: [out] });
    let count = 0;
    async function* counted(): AsyncGenerator<Document> {
      for await (const document of loader) {
        count++;
        yield document;
      }
    }
    if (out) await writeOutput(out, toJsonLines(counted()), { s3: flags.s3, signal });
    else await printJsonLines(counted(), () => reporter.clear());
    return reporter.finish(plural(count, "document"));
  },
};
