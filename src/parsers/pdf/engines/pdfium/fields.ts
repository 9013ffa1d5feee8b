import { type Matrix, mapBox } from "../../matrix.js";
import type { FormField } from "../../page.js";
import { tickText } from "../engine.js";
import type { PdfiumRuntime } from "./runtime.js";

const ANNOTATION = { freeText: 3, widget: 20 };
const FIELD = { checkBox: 2, radioButton: 3, comboBox: 4, listBox: 5, text: 6 };
const HIDDEN_FLAG = 2;
const PASSWORD_FLAG = 1 << 13;

/** `form` gives the document's form environment, which is made only if a page has a field. */
export function readFields(runtime: PdfiumRuntime, page: number, toPage: Matrix, form: () => number): FormField[] {
  const { api, scratch } = runtime;
  const fields: FormField[] = [];
  const count = api.FPDFPage_GetAnnotCount(page);
  for (let index = 0; index < count; index++) {
    const annotation = api.FPDFPage_GetAnnot(page, index);
    if (!annotation) continue;
    const type = api.FPDFAnnot_GetFlags(annotation) & HIDDEN_FLAG ? undefined : api.FPDFAnnot_GetSubtype(annotation);
    let text = "";
    if (type === ANNOTATION.widget) text = fieldValue(runtime, form(), annotation);
    else if (type === ANNOTATION.freeText) text = stringEntry(runtime, annotation, "Contents");
    if (text.trim() !== "" && api.FPDFAnnot_GetRect(annotation, scratch)) {
      fields.push({ ...mapBox(toPage, runtime.float(0), runtime.float(1), runtime.float(2), runtime.float(3)), text });
    }
    api.FPDFPage_CloseAnnot(annotation);
  }
  return fields;
}

function stringEntry(runtime: PdfiumRuntime, annotation: number, name: string): string {
  return runtime.withString(name, (key) =>
    runtime.readString((buffer, size) => runtime.api.FPDFAnnot_GetStringValue(annotation, key, buffer, size)),
  );
}

function fieldValue(runtime: PdfiumRuntime, form: number, widget: number): string {
  const { api } = runtime;
  const value = (): string =>
    runtime.readString((buffer, size) => api.FPDFAnnot_GetFormFieldValue(form, widget, buffer, size));
  switch (api.FPDFAnnot_GetFormFieldType(form, widget)) {
    case FIELD.checkBox:
    case FIELD.radioButton:
      return tickText(!["", "Off"].includes(stringEntry(runtime, widget, "AS") || value()));
    case FIELD.comboBox:
    case FIELD.listBox:
      return chosenLabels(runtime, form, widget).join(", ") || value();
    case FIELD.text:
      return api.FPDFAnnot_GetFormFieldFlags(form, widget) & PASSWORD_FLAG ? "" : value();
    // A field that the document's form does not list still shows its own value.
    case -1:
      return stringEntry(runtime, widget, "FT") === "Tx" ? stringEntry(runtime, widget, "V") : "";
    default:
      return "";
  }
}

function chosenLabels(runtime: PdfiumRuntime, form: number, widget: number): string[] {
  const { api } = runtime;
  const labels: string[] = [];
  const count = api.FPDFAnnot_GetOptionCount(form, widget);
  for (let option = 0; option < count; option++) {
    if (!api.FPDFAnnot_IsOptionSelected(form, widget, option)) continue;
    labels.push(runtime.readString((buffer, size) => api.FPDFAnnot_GetOptionLabel(form, widget, option, buffer, size)));
  }
  return labels;
}
