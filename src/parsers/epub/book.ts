import { posix } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { Blob } from "../../blob/blob.js";
import type { ZipArchive, ZipEntry } from "../../blob/zip.js";
import type { Context } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import { collapse } from "../../core/text.js";
import { decodeMarkup } from "../../kit/decode-markup.js";
import { pictureOfDataUri } from "../../kit/pictures/data-uri.js";
import { resolveEntities } from "../../kit/xml/entities.js";
import { localName } from "../../kit/xml/namespaces.js";
import { XmlPass } from "../../kit/xml/pass.js";
import type { Picture } from "../../model/blocks.js";

const TEXT_TYPES = /html|xml|oeb1-document/;

interface Chapter {
  /** Its path in the archive, or the id that the spine gives if the manifest lacks it. */
  path: string;
  /** False for a page that is only a picture. */
  isText: boolean;
  title?: string;
}

interface BookItem {
  path: string;
  attributes: Record<string, string>;
}

/** An element, with the text below it. */
interface PackageElement {
  name: string;
  attributes: Record<string, string>;
  text: string;
}

/** What an EPUB's package files say. */
export class Book {
  constructor(
    private readonly archive: ZipArchive,
    private readonly blob: Blob,
    private readonly context: Context,
  ) {}

  /** The picture at an address in a chapter. One outside the book is never fetched. */
  pictureAt(address: string, chapter: string): Picture | undefined {
    if (address === "" || /^(?:[a-z][\w+.-]*:|\/\/)/i.test(address)) return pictureOfDataUri(address);
    const path = resolvePath(chapter, address);
    const { limits } = this.context;
    const read = async (): Promise<Uint8Array> => {
      const entry = this.archive.find(path);
      if (!entry) throw new Error(`the book lacks ${path}`);
      if (entry.size > limits.maxBlobBytes)
        throw limitExceeded(this.blob.source, `the size of ${path}`, "maxBlobBytes", limits);
      return this.archive.read(entry);
    };
    return { read };
  }

  async readPackage(): Promise<{ title?: string; author?: string; chapters: Chapter[] }> {
    const [rootFile] = await this.#elements("META-INF/container.xml", ["rootfile"]);
    const named = rootFile && this.archive.find(resolvePath("", rootFile.attributes["full-path"]));
    const path = (named ?? this.archive.entries.find((entry) => entry.name.endsWith(".opf")))?.name;
    if (!path) throw this.malformed("it has no package file (.opf)");
    const elements = await this.#elements(path, ["title", "creator", "item", "itemref"]);
    const all = (name: string): PackageElement[] => elements.filter((element) => element.name === name);

    const items = new Map<string | undefined, BookItem>();
    for (const { attributes } of all("item"))
      items.set(attributes.id, { path: resolvePath(path, attributes.href), attributes });
    const spine = new Set(all("itemref").map(({ attributes }) => attributes.idref));
    if (spine.size === 0) throw this.malformed(`${path} lists no chapters`);
    const titles = await this.#chapterTitles([...items.values()]);
    const chapters = [...spine].map((id): Chapter => {
      const listed = items.get(id);
      const item = listed && !isText(listed) ? (items.get(listed.attributes.fallback ?? "") ?? listed) : listed;
      return item
        ? { path: item.path, isText: isText(item), title: titles.get(item.path) }
        : { path: id ?? "", isText: true };
    });
    await this.#refuseDrm(chapters);
    const authors = all("creator").map(({ text }) => collapse(text));
    return { title: collapse(all("title")[0]?.text ?? ""), author: authors.filter(Boolean).join(", "), chapters };
  }

  async text(entry: ZipEntry): Promise<string> {
    const { source, encoding, init } = this.blob;
    const options = { source, encoding, encodingErrors: init.encodingErrors };
    return decodeMarkup(Blob.fromData(await this.archive.read(entry), options), this.context);
  }

  malformed(what: string): DocsluiceError {
    return new DocsluiceError("MALFORMED", `the book is damaged: ${what}. Get a fresh copy.`, {
      source: this.blob.source,
    });
  }

  /** The first label of each file in the table of contents: EPUB 3's navigation page, or EPUB 2's NCX. */
  async #chapterTitles(items: BookItem[]): Promise<Map<string, string>> {
    const contents =
      items.find(({ attributes }) => /\bnav\b/.test(attributes.properties ?? "")) ??
      items.find(({ attributes }) => attributes["media-type"] === "application/x-dtbncx+xml");
    const titles = new Map<string, string>();
    if (!contents) return titles;
    // The chapters can be read without it, and then their headings name them.
    const elements = await this.#elements(contents.path, ["nav", "pageList", "a", "navLabel", "content"]).catch(
      (error) => {
        if (error instanceof DocsluiceError && error.code === "MALFORMED") return [];
        throw error;
      },
    );
    let label = "";
    let isContents = true;
    for (const { name, attributes, text } of elements) {
      if (name === "nav" || name === "pageList") isContents = /\btoc\b/.test(attributes["epub:type"] ?? "");
      if (name === "a" || name === "navLabel") label = collapse(text);
      const href = attributes.href ?? attributes.src;
      const path = isContents && label && href ? resolvePath(contents.path, href) : undefined;
      if (path && !titles.has(path)) titles.set(path, label);
    }
    return titles;
  }

  /** Books without DRM list their fonts as encrypted too, so only the chapters count. */
  async #refuseDrm(chapters: Chapter[]): Promise<void> {
    const references = await this.#elements("META-INF/encryption.xml", ["CipherReference"]);
    const encrypted = new Set(references.map(({ attributes }) => resolvePath("", attributes.URI)));
    if (!chapters.some(({ path }) => encrypted.has(path))) return;
    throw new DocsluiceError("ENCRYPTED", "is protected by DRM. Load a copy without it.", { source: this.blob.source });
  }

  /** The elements of these names in a member, in order. None, if there is no such member. */
  async #elements(path: string, wanted: string[]): Promise<PackageElement[]> {
    const entry = this.archive.find(path);
    if (!entry) return [];
    const found: PackageElement[] = [];
    const open: (PackageElement | undefined)[] = [];
    new XmlPass(this.blob.source, this.context.limits, {
      open(written, attributes) {
        const name = localName(written);
        const element = wanted.includes(name) ? { name, attributes, text: "" } : undefined;
        if (element) found.push(element);
        open.push(element ?? open.at(-1));
      },
      text(text) {
        const element = open.at(-1);
        if (element) element.text += text;
      },
      close: () => open.pop(),
    }).end(resolveEntities(await this.text(entry), this.blob.source, { ...this.context, warn() {} }));
    return found;
  }
}

const isText = ({ attributes }: BookItem): boolean => TEXT_TYPES.test(attributes["media-type"] ?? "html");

/** The member that a link in the member `from` leads to. */
function resolvePath(from: string, href = ""): string {
  const path = percentDecode(href.split("#", 1)[0] ?? "");
  return posix.join(path.startsWith("/") ? "/" : `/${posix.dirname(from)}`, path).slice(1);
}
