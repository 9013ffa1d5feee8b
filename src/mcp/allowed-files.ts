import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import type { Warning } from "../core/context.js";
import { type DocsluiceError, mayPass } from "../core/errors.js";
import { invalidOption } from "../core/options.js";
import { Roots } from "../loaders/roots.js";
import { schemeOf } from "../loaders/uri.js";
import { parsePages } from "../parsers/pdf/options.js";
import { GenericLoader } from "../pipeline/generic-loader.js";
import { isReport, type ListedFile, listFiles } from "../pipeline/listing.js";
import { DocumentJoiner } from "../pipeline/markdown.js";
import type { LoadOptions } from "../pipeline/options.js";
import type { Plan } from "../pipeline/plan.js";
import { Run } from "../pipeline/run.js";
import { onlyFile } from "../pipeline/whole-files.js";

/** About a dozen long books. They are kept so that reading on does not parse a file again. */
const MAX_KEPT_LENGTH = 32_000_000;

interface FileListing {
  files: { source: string; size?: number }[];
  hasMore: boolean;
  /** Warnings, and the failures of parts. */
  notes: string[];
}

interface FileText {
  text: string;
  notes: string[];
}

/** The files that an agent may read. Every way to them goes through the load option `allow`. */
export class AllowedFiles {
  readonly #kept = new Map<string, FileText>();

  private constructor(
    private readonly allowed: Roots,
    private readonly options: LoadOptions,
  ) {}

  static async open(options: LoadOptions & { allow: string | string[] }): Promise<AllowedFiles> {
    return new AllowedFiles(await Roots.open(options.allow), options);
  }

  get roots(): readonly string[] {
    return this.allowed.prefixes;
  }

  async list(source: string | undefined, offset: number, count: number, signal: AbortSignal): Promise<FileListing> {
    // A web prefix cannot be listed.
    const sources = source ? [source] : this.roots.filter((root) => !/^https?:/.test(root));
    const listing: FileListing = { files: [], hasMore: false, notes: [] };
    const plan = await this.#planFor(sources, listing.notes, { signal, allowEmpty: true });
    const run = new Run(plan.options);
    let position = 0;
    try {
      for await (const item of listFiles(plan, run.context)) {
        if (isReport(item)) await item(run.context);
        else if (position++ < offset) continue;
        else if (listing.files.length < count) listing.files.push({ source: item.blob.source, size: item.blob.size });
        else return Object.assign(listing, { hasMore: true });
      }
    } finally {
      run.close();
    }
    return listing;
  }

  /** A file as Markdown, with a comment where each page or slide starts. */
  async read(source: string, pages: string | undefined, signal: AbortSignal): Promise<FileText> {
    const ranges = pages === undefined ? undefined : parsePages(pages);
    if (pages !== undefined && !ranges)
      throw invalidOption('"pages" must be page numbers from 1, such as "1-3,7,10-".');
    const result: FileText = { text: "", notes: [] };
    const errors: DocsluiceError[] = [];
    const plan = await this.#planFor([source], result.notes, {
      signal,
      pdf: { ...this.options.pdf, split: "page", pages: pages ?? this.options.pdf?.pages },
      onError: (error) => errors.push(error),
    });

    let key: string | undefined;
    let kept: FileText | undefined;
    const isNew = ({ blob }: ListedFile): boolean => {
      key = blob.version && JSON.stringify([blob.source, blob.version, pages]);
      kept = key ? this.#kept.get(key) : undefined;
      return !kept;
    };
    for await (const { blob, documents } of onlyFile(plan, "Use list_files, and read one of them.", isNew)) {
      const joiner = new DocumentJoiner(this.options.format, blob.source);
      /** An attachment may have none where its file does. */
      let hasPages = false;
      for await (const document of documents) {
        const { page_number: page, slide_number: slide, total_pages: total } = document.metadata;
        const number = page ?? slide;
        hasPages ||= typeof number === "number";
        if (ranges && !hasPages) {
          throw invalidOption('Only a PDF or a presentation has pages. Leave "pages" out, and read on with "offset".');
        }
        if (ranges && !ranges.some(([first, last]) => first <= Number(number) && Number(number) <= last)) continue;
        const place = page ? `page ${page}${total ? ` of ${total}` : ""}` : `slide ${slide}`;
        result.text += joiner.add(
          number ? { ...document, pageContent: `<!-- ${place} -->\n\n${document.pageContent}` } : document,
        );
      }
    }
    if (kept) return kept;
    if (errors[0] && result.text === "") throw errors[0];
    result.notes.unshift(...errors.map(noteOf));
    if (key && !errors.some(mayPass)) this.#keep(key, result);
    return result;
  }

  #keep(key: string, text: FileText): void {
    this.#kept.set(key, text);
    let length = 0;
    for (const [other, { text }] of [...this.#kept].reverse()) {
      length += text.length + other.length;
      if (length > MAX_KEPT_LENGTH && other !== key) this.#kept.delete(other);
    }
  }

  async #planFor(sources: string[], notes: string[], options: LoadOptions): Promise<Plan> {
    const note = (fault: Warning | DocsluiceError): number => notes.push(noteOf(fault));
    const located = await Promise.all(sources.map((source) => this.#locate(source)));
    return GenericLoader.from(located, { ...this.options, onWarning: note, onError: note, ...options }).plan;
  }

  /** An agent does not know the server's working folder, so a relative path is looked for under the roots. */
  async #locate(source: string): Promise<string> {
    if (/^[a-z][a-z\d+.-]+:\/\//i.test(source) || isAbsolute(source)) return source;
    const paths = this.roots.filter((root) => schemeOf(root) === "file").map((root) => resolve(root, source));
    // What is outside is not even looked for.
    for (const path of [...paths, resolve(source)])
      if ((await this.allowed.holds(path)) && existsSync(path)) return path;
    return paths[0] ?? (this.roots[0] as string) + source;
  }
}

const noteOf = ({ code, message }: { code: string; message: string }): string => `${code} ${message}`;
