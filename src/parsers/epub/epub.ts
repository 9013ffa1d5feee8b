import type { Blob } from "../../blob/blob.js";
import { ZipArchive } from "../../blob/zip.js";
import { warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import type { Metadata } from "../../core/metadata.js";
import { collapse } from "../../core/text.js";
import type { Reading } from "../../model/document.js";
import { showsText } from "../../model/flatten.js";
import { standingText } from "../../model/inline.js";
import type { ParseContext } from "../format.js";
import { WebPage } from "../html/html.js";
import { Book } from "./book.js";

export async function* parseEpub(blob: Blob, context: ParseContext): AsyncGenerator<Reading> {
  const { source } = blob;
  const archive = await ZipArchive.open(blob, context);
  const book = new Book(archive, blob, context);
  const { title, author, chapters } = await book.readPackage();
  archive.checkSize(chapters.flatMap(({ path, isText }) => (isText && archive.find(path)) || []));

  const readChapter = async (path: string): Promise<WebPage | undefined> => {
    try {
      const entry = archive.find(path);
      if (!entry) throw book.malformed(`the chapter ${path} is missing`);
      return new WebPage(await book.text(entry), {
        source,
        limits: context.limits,
        xhtml: true,
        absoluteLinksOnly: true,
        pictureAt: context.images ? (address) => book.pictureAt(address, path) : undefined,
      });
    } catch (error) {
      if (!(error instanceof DocsluiceError) || error.code !== "MALFORMED") throw error;
      context.fail(error);
      return undefined;
    }
  };

  let hasText = false;
  for (const [index, chapter] of chapters.entries()) {
    const page = chapter.isText ? await readChapter(chapter.path) : undefined;
    const blocks = page?.blocks() ?? [];
    if (!showsText(blocks)) continue;
    const heading = blocks.find((block) => block.type === "heading");
    const chapterTitle = chapter.title ?? (heading ? collapse(standingText(heading.text)) : page?.title);
    const metadata: Metadata = { chapter_index: index };
    if (title) metadata.title = title;
    if (author) metadata.author = author;
    if (chapterTitle) metadata.chapter_title = chapterTitle;
    hasText = true;
    yield { blocks, metadata };
  }
  if (!hasText) context.warn(warning("NO_TEXT", source, "no chapter holds text. Its pages may be pictures."));
}
