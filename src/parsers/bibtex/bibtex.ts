import type { Blob } from "../../blob/blob.js";
import { warning } from "../../core/context.js";
import { DocsluiceError, toDocsluiceError } from "../../core/errors.js";
import { addField, type Metadata } from "../../core/metadata.js";
import { countLineEnds, normalizeLineEnds } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import { plainReading } from "../../model/verbatim.js";
import type { OptionsOf, ParseContext } from "../format.js";
import { parseBlob } from "../routing/parse-blob.js";
import { BadEntry, type BibEntry, readEntries } from "./entries.js";
import { AllowedFolders, pdfPaths } from "./files.js";
import { latexToText } from "./latex.js";
import type { BIBTEX } from "./options.js";

/** Fields that are not LaTeX, in which `~` and `--` mean themselves. */
const VERBATIM = new Set(["url", "doi", "eprint", "file", "pdf", "crossref"]);
/** What an entry takes from the one that its `crossref` names. */
const INHERITED =
  "author editor booktitle journal series volume number edition publisher organization address location year month date isbn issn".split(
    " ",
  );

export async function* parseBibtex(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof BIBTEX>,
): AsyncGenerator<Reading> {
  const { source } = blob;
  const { readFiles, allowedFolders = [] } = options.bibtex ?? {};
  const text = normalizeLineEnds((await blob.decode(context)).text);
  const entries = [...readEntries(text)];
  if (entries.length === 0 && /\S/.test(text)) context.warn(warning("NO_TEXT", source, "it holds no BibTeX entry."));
  const good = entries.filter((entry): entry is BibEntry => !(entry instanceof BadEntry));
  const referred = new Set(good.map(parentKey));
  const parents = new Map<string | undefined, Map<string, string>>();
  for (const entry of good)
    if (referred.has(entry.key.toLowerCase())) parents.set(entry.key.toLowerCase(), textFields(entry));
  const folders = readFiles ? await AllowedFolders.of(blob, [allowedFolders].flat()) : undefined;

  const counted = { offset: 0, line: 1 };
  for (const [index, entry] of entries.entries()) {
    if (entry instanceof BadEntry) {
      counted.line += countLineEnds(text.slice(counted.offset, entry.offset));
      counted.offset = entry.offset;
      context.fail(
        new DocsluiceError("MALFORMED", `in the entry at line ${counted.line}, ${entry.message}.`, { source }),
      );
      continue;
    }
    const fields = textFields(entry);
    const parent = parents.get(parentKey(entry));
    if (parent) inherit(fields, parent);
    const metadata: Metadata = { item_index: index, entry_type: entry.type, citation_key: entry.key };
    for (const [name, value] of fields) if (name !== "abstract") addField(metadata, name, value);
    const parts = [fields.get("abstract")];
    if (folders) parts.push(await filesText(entry, folders, source, context));
    const fallback = fields.get("title") ?? ([...fields].map((field) => field.join(": ")).join(", ") || entry.key);
    yield plainReading(parts.filter(Boolean).join("\n\n") || fallback, metadata, context);
  }
}

const parentKey = (entry: BibEntry): string | undefined => entry.fields.get("crossref")?.trim().toLowerCase();

function textFields(entry: BibEntry): Map<string, string> {
  const fields = new Map<string, string>();
  for (const [name, value] of entry.fields) {
    const text = VERBATIM.has(name)
      ? value.replace(/\\url\{([^{}]*)\}|\\([_%&#])/g, "$1$2").trim()
      : latexToText(value);
    if (text !== "") fields.set(name, text);
  }
  return fields;
}

function inherit(fields: Map<string, string>, parent: Map<string, string>): void {
  for (const name of INHERITED) {
    // The title of a volume is the book title of its papers.
    const value = parent.get(name) ?? (name === "booktitle" ? parent.get("title") : undefined);
    if (value !== undefined && !fields.has(name)) fields.set(name, value);
  }
}

/** A file that cannot be read is one failure, and the entry goes on without it. */
async function filesText(
  entry: BibEntry,
  folders: AllowedFolders,
  source: string,
  context: ParseContext,
): Promise<string> {
  const pages: string[] = [];
  for (const path of pdfPaths(entry.fields.get("file") ?? "")) {
    let pdf: Blob | undefined;
    try {
      pdf = await folders.open(path, entry.key);
      for await (const page of parseBlob(pdf, context.router, context)) pages.push(page.pageContent);
    } catch (error) {
      context.signal?.throwIfAborted();
      context.fail(toDocsluiceError(error, pdf?.source ?? source));
    }
  }
  return pages.join("\n\n");
}
