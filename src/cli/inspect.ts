import { localOnly } from "../blob/local-only.js";
import { writeWhole } from "../blob/write-whole.js";
import { invalidOption, type Rule, rule } from "../core/options.js";
import { withOnlyBlob } from "../pipeline/whole-files.js";
import { renderInspection } from "../viewer/html.js";
import { inspect } from "../viewer/inspection.js";
import type { Command } from "./command.js";
import { LOADING_SECTIONS, type LoadingFlags, openLoader } from "./loading.js";

const { "Which files": _, Running, ...SECTIONS } = LOADING_SECTIONS;
/** The pages are drawn in this process, so the file is read here too. */
const { workers: _workers, timeoutMs: _timeoutMs, maxMemoryMb: _maxMemoryMb, ...RUNNING } = Running ?? {};

/** Its flag is `--html`. The key `html` holds the HTML parser's options. */
const HTML_FILE: Rule = {
  ...rule.string(),
  flag: { name: "html", help: "the page to write; required", placeholder: "FILE", read: (texts) => texts.at(-1) },
};

export const INSPECT: Command<LoadingFlags & { htmlFile?: string }> = {
  usage: "inspect SOURCE --html FILE [options]",
  description: "Writes one web page that shows a file beside its blocks, its Markdown and its chunks.",
  sections: { Output: { htmlFile: HTML_FILE }, ...SECTIONS, Running: RUNNING },

  async run(sources, { htmlFile, ...flags }, signal) {
    if (!htmlFile) throw invalidOption("Give --html FILE: the page to write.");
    const html = localOnly(htmlFile, "The page");
    const { loader, reporter } = openLoader(sources, { ...flags, workers: 0, structure: true }, signal, {
      outputs: [html],
      countsFiles: false,
    });
    await withOnlyBlob(loader.plan, "inspect takes one.", async (blob, context) => {
      const inspection = await inspect(blob, loader.plan, flags.pdf ?? {}, context);
      await writeWhole(html, renderInspection(inspection), { makesFolders: true, durable: false });
    });
    reporter.note(`Wrote ${html}`);
    return reporter.status;
  },
};
