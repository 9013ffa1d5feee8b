import type { PdfiumRuntime } from "./runtime.js";

export interface Syllable {
  /** Where its ink ends, in PDF's space. */
  right: number;
  isRead: boolean;
}

/**
 * Browsers and word processors draw an Indic or Thai syllable under a mark that has its text, often as several objects.
 * PDFium places the text by the first of them alone, and may give it again for another. This gives each its syllable.
 */
export function findSyllables(runtime: PdfiumRuntime, objects: Iterable<number>): Map<number, Syllable> {
  const { api, scratch } = runtime;
  const byMark = new Map<number, Syllable>();
  const byObject = new Map<number, Syllable>();
  for (const object of objects) {
    const count = api.FPDFPageObj_CountMarks(object);
    const mark = count > 0 ? api.FPDFPageObj_GetMark(object, count - 1) : 0;
    if (!mark || !runtime.withString("ActualText", (key) => api.FPDFPageObjMark_GetParamValueType(mark, key))) continue;
    const syllable = byMark.get(mark) ?? { right: -Infinity, isRead: false };
    api.FPDFPageObj_GetBounds(object, scratch, scratch + 4, scratch + 8, scratch + 12);
    syllable.right = Math.max(syllable.right, runtime.float(2));
    byMark.set(mark, syllable);
    byObject.set(object, syllable);
  }
  return byObject;
}
