import { isAscii } from "node:buffer";
import { StringDecoder } from "node:string_decoder";
import type { Blob } from "../../blob/blob.js";
import { withRandomAccess, ZipArchive, type ZipEntry } from "../../blob/zip.js";
import { readRange } from "../../blob/zip-directory.js";
import { detailOf } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import { withNamespaces } from "../xml/namespaces.js";
import { XmlPass, type XmlVisitor } from "../xml/pass.js";
import { lazySubtrees, type XmlElement } from "../xml/tree.js";
import { isMalformed, type OfficeContext, OfficeFile } from "./file.js";
import { prefixOf } from "./prefixes.js";

/** A part of up to this size is one piece. */
const PIECE_BYTES = 64 * 1024;

/** An Office or OpenDocument file: a ZIP archive of XML parts. */
export class Package extends OfficeFile {
  /** The last part that was one piece, for a second pass over it. */
  #last: { entry: ZipEntry; text: string } | undefined;

  private constructor(
    readonly archive: ZipArchive,
    source: string,
    context: OfficeContext,
  ) {
    super(source, context);
  }

  static async open(given: Blob, context: OfficeContext): Promise<Package> {
    const blob = await withRandomAccess(given, context);
    try {
      return new Package(await ZipArchive.open(blob, context), blob.source, context);
    } catch (error) {
      if (!isMalformed(error)) throw error;
      const head = await readRange(blob, 0, 8, context);
      if (head.toString("latin1", 0, 2) === "PK") throw error;
      const { lockedPackage } = await import("./no-archive.js");
      return Package.open(blob.withData(await lockedPackage(blob, head, context)), context);
    }
  }

  has(path: string | undefined): path is string {
    return path !== undefined && this.archive.find(path) !== undefined;
  }

  entry(path: string): ZipEntry {
    const entry = this.archive.find(path);
    if (entry) return entry;
    throw this.malformed(`its part ${path} is missing. The file is damaged, or of another type than its name says.`);
  }

  /** For a part that the text can do without, such as a chart: if it is damaged, that is a warning. */
  async optional<Result>(what: string, read: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await read();
    } catch (error) {
      if (!isMalformed(error)) throw error;
      this.warn("MALFORMED", `${what} could not be read: ${detailOf(error)}`);
      return undefined;
    }
  }

  /** Refuses a part that is too large for what is made of it to be held in memory. */
  checkSize(path: string, limit: "maxBlobBytes" | "maxRecordBytes"): void {
    const { limits } = this.context;
    const entry = this.entry(path);
    this.archive.checkSize([entry]);
    if (entry.size > limits[limit]) throw limitExceeded(this.source, `the size of its part ${path}`, limit, limits);
  }

  /** A part's text, in pieces. */
  async *pieces(path: string, options?: { charged: boolean }): AsyncGenerator<string> {
    const entry = this.entry(path);
    if (entry.size <= Math.min(PIECE_BYTES, this.context.limits.maxBlobBytes)) {
      if (!options?.charged || this.#last?.entry !== entry)
        this.#last = { entry, text: await decodeWhole(await this.archive.read(entry, options)) };
      return yield this.#last.text;
    }
    let decode: Decode | undefined;
    for await (const chunk of this.archive.stream(entry, options)) {
      decode ??= await decoderFor(chunk);
      yield decode(chunk);
    }
  }

  async text(path: string): Promise<string> {
    this.checkSize(path, "maxRecordBytes");
    return decodeWhole(await this.archive.read(this.entry(path)));
  }

  /** An XML pass that hands over the elements that `isWanted` picks, under their usual prefixes. */
  pass(isWanted: (name: string) => boolean, take: (element: XmlElement) => void, outside?: XmlVisitor): XmlPass {
    return new XmlPass(
      this.source,
      this.context.limits,
      withNamespaces(lazySubtrees(isWanted, take, outside), prefixOf),
    );
  }

  /** A small part as a whole. */
  async tree(path: string): Promise<XmlElement> {
    let root: XmlElement | undefined;
    const keep = (element: XmlElement): void => {
      root ??= element;
    };
    this.pass(() => true, keep).end(await this.text(path));
    if (!root) throw this.malformed(`its part ${path} holds no XML. Get a fresh copy.`);
    return root;
  }

  /**
   * A part of any size, as batches of the elements that `isWanted` picks. An element around them that `isMarked`
   * picks comes as it opens, without its children.
   */
  async *elements(
    path: string,
    isWanted: (name: string) => boolean,
    isMarked?: (name: string) => boolean,
  ): AsyncGenerator<XmlElement[]> {
    const { limits } = this.context;
    const ready: XmlElement[] = [];
    const open = (name: string, attributes: Record<string, string>): void => {
      if (isMarked?.(name)) ready.push({ name, attributes, children: [] });
    };
    const pass = this.pass(isWanted, (element) => ready.push(element), { open });
    let held = 0;

    for await (const piece of this.pieces(path)) {
      pass.write(piece);
      held = ready.length > 0 ? 0 : held + piece.length;
      if (held > limits.maxRecordBytes)
        throw limitExceeded(this.source, `an element of ${path}`, "maxRecordBytes", limits);
      if (ready.length > 0) yield ready.splice(0);
    }
    pass.end();
  }
}

type Decode = (bytes: Buffer) => string;

function decodeWhole(bytes: Buffer): string | Promise<string> {
  const isPlain = isAscii(bytes) && bytes[0] && bytes[1];
  return isPlain ? bytes.toString("latin1") : decoderFor(bytes).then((decode) => decode(bytes));
}

/** Parts are UTF-8 or UTF-16 by the standards, but some generators declare a code page. */
async function decoderFor(head: Buffer): Promise<Decode> {
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(head.toString("latin1", 0, 100))?.[1];
  const isUtf16 = head[0] === 0xff || head[0] === 0xfe || head[0] === 0 || head[1] === 0;
  const encoding = isUtf16 ? "utf-16" : declared && !/^utf/i.test(declared) ? declared : undefined;
  let decoder: { write(bytes: Buffer): string } = new StringDecoder();
  if (encoding) {
    const { default: iconv } = await import("iconv-lite");
    if (iconv.encodingExists(encoding)) decoder = iconv.getDecoder(encoding);
  }
  return (bytes) => decoder.write(bytes);
}
