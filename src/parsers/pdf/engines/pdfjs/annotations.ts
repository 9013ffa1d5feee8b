import { type Box, type Matrix, mapBox } from "../../matrix.js";
import type { Annotation, FormField, Page } from "../../page.js";
import { tickText } from "../engine.js";

/** As pdf.js gives it. */
interface AnnotationData {
  subtype: string;
  rect: [number, number, number, number];
  quadPoints?: Float32Array | null;
  hidden?: boolean;
  password?: boolean;
  contentsObj?: { str: string };
  titleObj?: { str: string };
  url?: string;
  unsafeUrl?: string;
  alternativeText?: string;
  fieldType?: string;
  fieldValue?: string | string[] | null;
  checkBox?: boolean;
  radioButton?: boolean;
  exportValue?: string;
  buttonValue?: string;
  options?: { exportValue: string; displayValue: string }[];
}

/** Four corners. The first and the last are opposite. */
const NUMBERS_PER_QUAD = 8;

export function sortAnnotations(all: AnnotationData[], toPage: Matrix): Required<Pick<Page, "fields" | "annotations">> {
  const fields: FormField[] = [];
  const annotations: Annotation[] = [];
  for (const data of all) {
    const { subtype, contentsObj, titleObj } = data;
    if (data.hidden || data.password || subtype === "Popup") continue;
    const boxes = boxesOf(data, toPage);
    if (subtype === "Widget" || subtype === "FreeText") {
      const text = textOf(data);
      if (text.trim() !== "")
        fields.push(Object.assign(mapBox(toPage, ...data.rect), { text, tooltip: data.alternativeText }));
    } else if (subtype === "Link") {
      const url = (data.unsafeUrl ?? data.url)?.trim();
      if (url) annotations.push({ type: "link", boxes, url });
    } else if (subtype === "FileAttachment") annotations.push({ type: "file", boxes });
    else {
      const text = contentsObj?.str.trim();
      if (subtype === "StrikeOut") annotations.push({ type: "strike", boxes });
      if (text) annotations.push({ type: "comment", boxes, text, author: titleObj?.str.trim() ?? "" });
    }
  }
  return { fields, annotations };
}

function boxesOf({ rect, quadPoints }: AnnotationData, toPage: Matrix): Box[] {
  if (!quadPoints?.length) return [mapBox(toPage, ...rect)];
  return Array.from({ length: quadPoints.length / NUMBERS_PER_QUAD }, (_, quad) => {
    const [x0 = 0, y0 = 0, , , , , x1 = 0, y1 = 0] = quadPoints.subarray(quad * NUMBERS_PER_QUAD);
    return mapBox(toPage, x0, y0, x1, y1);
  });
}

function textOf({ subtype, contentsObj, fieldType, fieldValue, options, ...button }: AnnotationData): string {
  if (subtype === "FreeText") return contentsObj?.str ?? "";
  if (button.checkBox || button.radioButton) {
    return tickText(!!fieldValue && fieldValue !== "Off" && fieldValue === (button.exportValue ?? button.buttonValue));
  }
  if (fieldType !== "Tx" && fieldType !== "Ch") return "";
  const labelOf = (value: string): string =>
    options?.find((option) => option.exportValue === value)?.displayValue ?? value;
  return [fieldValue ?? []].flat().map(labelOf).join(", ");
}
