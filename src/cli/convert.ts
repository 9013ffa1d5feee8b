import { dirname } from "node:path";
import { toLocalPath } from "../blob/blob.js";
import { writeWhole } from "../blob/write-whole.js";
import { warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { invalidOption, rule } from "../core/options.js";
import { plural, printableName } from "../core/text.js";
import { writeOutput } from "../loaders/output.js";
import { schemeOf } from "../loaders/uri.js";
import type { OutputFormat } from "../model/blocks.js";
import { DocumentJoiner } from "../pipeline/markdown.js";
import { type WholeFile, wholeFiles } from "../pipeline/whole-files.js";
import type { Command } from "./command.js";
import { LOADING_SECTIONS, type LoadingFlags, OUT_RULES, openLoader } from "./loading.js";
import { OutputFolder } from "./output-folder.js";
import { linksFrom, withPictureFolder } from "./picture-links.js";
import { printTexts } from "./stdout.js";

const { Splitting: _, ...SECTIONS } = LOADING_SECTIONS;

export const CONVERT: Command<LoadingFlags & { out?: string; outDir?: string }> = {
  usage: "convert SOURCE... [--out-dir DIR] [options]",
  description:
    "Turns files into Markdown.\nA SOURCE is a file, a folder, a quoted glob, a URI, or - for standard input.",
  sections: {
    Output: { outDir: rule.string("write a file for each here: sub/a.csv becomes sub/a.csv.md", "DIR"), ...OUT_RULES },
    ...SECTIONS,
  },

  async run(sources, { out, outDir, ...given }, signal) {
    if (out && outDir) throw invalidOption("Give --out for one file or --out-dir for a file each, and not both.");
    if (outDir && schemeOf(outDir) !== "file") throw invalidOption("--out-dir must be a folder on this machine.");
    const localOut = out && schemeOf(out) === "file" ? toLocalPath(out) : undefined;
    const flags = withPictureFolder(given, outDir ? toLocalPath(outDir) : localOut && dirname(localOut));
    const { loader, reporter } = openLoader(sources, flags, signal, { outputs: [out] });
    const { plan } = loader;
    if (!outDir) {
      const texts = asOneText(
        wholeFiles(plan),
        flags.format,
        sources.length > 1,
        localOut ? linksFrom(localOut, flags) : undefined,
      );
      await (out ? writeOutput(out, texts, { s3: flags.s3, signal }) : printTexts(texts, () => reporter.clear()));
      return reporter.finish("Markdown");
    }

    const folder = new OutputFolder(outDir, sources);
    let written = 0;
    for await (const file of wholeFiles(plan, (file) => !folder.holds(file))) {
      for await (const { source, pieces } of textsBySource(file, flags.format)) {
        const { path, isRenamed } = folder.claim(file, source);
        if (isRenamed) reporter.hooks.onWarning(warning("RENAMED", source, `is in ${path}, as its name was taken.`));
        try {
          await writeWhole(path, pieces.map(linksFrom(path, flags)), { makesFolders: true, durable: false });
          written++;
        } catch (error) {
          if (!(error instanceof DocsluiceError)) throw error;
          reporter.fail(error);
        }
      }
    }
    return reporter.finish(plural(written, "Markdown file"));
  },
};

/** Where there may be several files, a comment names each. */
async function* asOneText(
  files: AsyncIterable<WholeFile>,
  format: OutputFormat | undefined,
  areSeveral: boolean,
  relink = (text: string): string => text,
): AsyncGenerator<string> {
  let gap = "";
  for await (const { blob, named, documents } of files) {
    const joiner = new DocumentJoiner(format, blob.source);
    const name = printableName(blob.path ?? blob.source).replaceAll(">", "&gt;");
    let label = areSeveral || !named ? `${gap}<!-- ${name} -->\n\n` : "";
    for await (const document of documents) {
      yield label + relink(joiner.add(document));
      [label, gap] = ["", "\n"];
    }
  }
}

interface SourceText {
  source: string;
  joiner: DocumentJoiner;
  pieces: string[];
}

/** The text of a file and of each member in it. A mailbox goes on after an attachment, so it ends after that does. */
async function* textsBySource({ blob, documents }: WholeFile, format?: OutputFormat): AsyncGenerator<SourceText> {
  const open: SourceText[] = [];
  for await (const document of documents) {
    const stated = String(document.metadata.source);
    const source = stated.startsWith(`${blob.source}!/`) ? stated : blob.source;
    while (open[0] && !`${source}!/`.startsWith(`${open[0].source}!/`)) yield open.shift() as SourceText;
    if (open[0]?.source !== source) open.unshift({ source, joiner: new DocumentJoiner(format), pieces: [] });
    open[0]?.pieces.push(open[0].joiner.add(document));
  }
  yield* open;
}
