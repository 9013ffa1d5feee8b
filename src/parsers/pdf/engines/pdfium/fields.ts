import type { FormField } from "../../page.js";
import { tickText } from "../engine.js";
import type { PdfiumRuntime } from "./runtime.js";

const FIELD = { checkBox: 2, radioButton: 3, comboBox: 4, listBox: 5, text: 6 };
const PASSWORD_FLAG = 1 << 13;

export function readField(runtime: PdfiumRuntime, form: number, widget: number): Pick<FormField, "text" | "tooltip"> {
  const text = fieldValue(runtime, form, widget);
  const tooltip =
    text &&
    runtime.readString((buffer, size) => runtime.api.FPDFAnnot_GetFormFieldAlternateName(form, widget, buffer, size));
  return { text, tooltip };
}

const stringEntry = (runtime: PdfiumRuntime, widget: number, name: string): string =>
  runtime.readEntry(runtime.api.FPDFAnnot_GetStringValue, widget, name);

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
