import type { PDFDocumentProxy } from "pdfjs-dist/legacy/build/pdf.mjs";
import type { Bookmark, Tag } from "../../page.js";
import { MAX_BOOKMARKS, MAX_TAG_DEPTH } from "../engine.js";

type OutlineItems = Awaited<ReturnType<PDFDocumentProxy["getOutline"]>>;

export async function readBookmarks(document: PDFDocumentProxy): Promise<Bookmark[]> {
  const bookmarks: Bookmark[] = [];
  const pageOf = async (dest: OutlineItems[number]["dest"]): Promise<number> => {
    const target = (typeof dest === "string" ? await document.getDestination(dest) : dest)?.[0];
    return 1 + (typeof target === "number" ? target : await document.getPageIndex(target));
  };
  const visit = async (items: OutlineItems | null, level: number): Promise<void> => {
    for (const { title, dest, items: children } of items ?? []) {
      if (bookmarks.length >= MAX_BOOKMARKS) return;
      const page = await pageOf(dest).catch(() => 0);
      if (page > 0) bookmarks.push({ title, level, page });
      await visit(children, level + 1);
    }
  };
  await visit(await document.getOutline().catch(() => null), 1);
  return bookmarks;
}

/** As pdf.js gives it: an element, or a piece of the page's content. */
interface TagData {
  role?: string;
  alt?: string;
  id?: string;
  children?: TagData[];
}

export function toTag({ role = "", alt = "", children = [] }: TagData, depth = 0): Tag {
  const inner = (depth < MAX_TAG_DEPTH ? children : []).flatMap((child): Tag["children"] => {
    if (child.role !== undefined) return [toTag(child, depth + 1)];
    const content = /_mc(\d+)$/.exec(child.id ?? "")?.[1];
    return content === undefined ? [] : [Number(content)];
  });
  return { role, alt: role === "Figure" || role === "Formula" ? alt : "", children: inner };
}
