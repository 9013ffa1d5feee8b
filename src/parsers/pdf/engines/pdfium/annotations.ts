import { type Box, type Matrix, mapBox } from "../../matrix.js";
import type { Annotation, Page } from "../../page.js";
import { readField } from "./fields.js";
import type { PdfiumRuntime } from "./runtime.js";

const SUBTYPE = { link: 2, freeText: 3, strikeOut: 12, popup: 16, file: 17, widget: 20 };
/** Hidden, or shown on paper only. */
const UNSEEN_FLAGS = 2 | 32;
const URI_ACTION = 3;

interface AnnotatedPage {
  runtime: PdfiumRuntime;
  document: number;
  page: number;
  toPage: Matrix;
  /** The document's form environment, which is made only if a page has a field. */
  form(): number;
}

export function readAnnotations(owner: AnnotatedPage): Required<Pick<Page, "fields" | "annotations">> {
  const { runtime, page, toPage } = owner;
  const { api, scratch } = runtime;
  const fields: Page["fields"] = [];
  const annotations: Annotation[] = [];
  eachAnnotation(runtime, page, (handle) => {
    if (api.FPDFAnnot_GetFlags(handle) & UNSEEN_FLAGS || !api.FPDFAnnot_GetRect(handle, scratch)) return;
    const box = mapBox(toPage, runtime.float(0), runtime.float(1), runtime.float(2), runtime.float(3));
    const subtype = api.FPDFAnnot_GetSubtype(handle);
    const entry = (name: string): string => runtime.readEntry(api.FPDFAnnot_GetStringValue, handle, name);
    if (subtype === SUBTYPE.widget || subtype === SUBTYPE.freeText) {
      const field = subtype === SUBTYPE.widget ? readField(runtime, owner.form(), handle) : { text: entry("Contents") };
      if (field.text.trim() !== "") fields.push(Object.assign(box, field));
    } else if (subtype === SUBTYPE.link) {
      const url = addressOf(owner, handle);
      if (url !== "") annotations.push({ type: "link", boxes: boxesOf(owner, handle, box), url });
    } else if (subtype === SUBTYPE.file) annotations.push({ type: "file", boxes: [box] });
    else if (subtype !== SUBTYPE.popup) {
      const boxes = boxesOf(owner, handle, box);
      const text = entry("Contents").trim();
      if (subtype === SUBTYPE.strikeOut) annotations.push({ type: "strike", boxes });
      if (text !== "") annotations.push({ type: "comment", boxes, text, author: entry("T").trim() });
    }
  });
  return { fields, annotations };
}

export function eachAnnotation({ api }: PdfiumRuntime, page: number, visit: (handle: number) => void): void {
  const count = api.FPDFPage_GetAnnotCount(page);
  for (let index = 0; index < count; index++) {
    const handle = api.FPDFPage_GetAnnot(page, index);
    if (!handle) continue;
    visit(handle);
    api.FPDFPage_CloseAnnot(handle);
  }
}

/** Empty for a link to another place in the file. */
function addressOf({ runtime, document }: AnnotatedPage, handle: number): string {
  const { api } = runtime;
  const action = api.FPDFLink_GetAction(api.FPDFAnnot_GetLink(handle));
  if (!action || api.FPDFAction_GetType(action) !== URI_ACTION) return "";
  return runtime.readString((buffer, size) => api.FPDFAction_GetURIPath(document, action, buffer, size), "utf8").trim();
}

/** A box for each line of text that it is on. */
function boxesOf({ runtime, toPage }: AnnotatedPage, handle: number, whole: Box): Box[] {
  const { api, scratch } = runtime;
  const boxes: Box[] = [];
  for (let index = 0; api.FPDFAnnot_GetAttachmentPoints(handle, index, scratch); index++) {
    const [xs, ys] = [0, 1].map((axis) => [0, 2, 4, 6].map((at) => runtime.float(at + axis))) as [number[], number[]];
    boxes.push(mapBox(toPage, Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)));
  }
  return boxes.length > 0 ? boxes : [whole];
}
