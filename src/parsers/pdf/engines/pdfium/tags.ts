import type { Tag } from "../../page.js";
import { MAX_TAG_DEPTH } from "../engine.js";
import type { PdfiumRuntime } from "./runtime.js";

/** The part of the file's tag tree that is on one page. */
export function readTags(runtime: PdfiumRuntime, page: number): Tag[] {
  const { api } = runtime;
  const tree = api.FPDF_StructTree_GetForPage(page);
  if (!tree) return [];
  const seen = new Set<number>();
  const read = (element: number, depth: number): Tag => {
    seen.add(element);
    const role = runtime.readString((buffer, size) => api.FPDF_StructElement_GetType(element, buffer, size));
    const tag: Tag = { role, alt: "", children: [] };
    if (role === "Figure" || role === "Formula") {
      tag.alt = runtime.readString((buffer, size) => api.FPDF_StructElement_GetAltText(element, buffer, size));
    }
    const count = depth < MAX_TAG_DEPTH ? api.FPDF_StructElement_CountChildren(element) : 0;
    for (let index = 0; index < count; index++) {
      const child = api.FPDF_StructElement_GetChildAtIndex(element, index);
      const content = child ? -1 : api.FPDF_StructElement_GetChildMarkedContentID(element, index);
      if (content >= 0) tag.children.push(content);
      else if (child && !seen.has(child)) tag.children.push(read(child, depth + 1));
      // An empty cell belongs to no page, but still takes its place.
      else if (role === "TR") tag.children.push({ role: "TD", alt: "", children: [] });
    }
    return tag;
  };
  const tags: Tag[] = [];
  const count = api.FPDF_StructTree_CountChildren(tree);
  for (let index = 0; index < count; index++) {
    const element = api.FPDF_StructTree_GetChildAtIndex(tree, index);
    if (element) tags.push(read(element, 0));
  }
  api.FPDF_StructTree_Close(tree);
  return tags;
}
