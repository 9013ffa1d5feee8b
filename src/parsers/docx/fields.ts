import { child, children, type XmlElement } from "../../kit/xml/tree.js";
import { numberOf, switchOf } from "./styles.js";

interface WordField {
  code: string;
  /** Whether this field, or one around it, is still in its code, where a nested field's result is not shown. */
  inCode: boolean;
  url: string | undefined;
}

/**
 * The fields that are open. A field is a code and then a result, between marks that may lie in different runs.
 * Each paragraph starts with none, so that a field that never ends cannot hide the rest of the document.
 */
export class OpenFields {
  readonly #open: WordField[] = [];

  get inCode(): boolean {
    return this.#open.at(-1)?.inCode ?? false;
  }

  get url(): string | undefined {
    return this.#open.at(-1)?.url;
  }

  addCode(text: string): void {
    const field = this.#open.at(-1);
    if (field) field.code += text;
  }

  /** Takes a `w:fldChar`, and gives the text of a form field, which has no result of its own. */
  mark(element: XmlElement): string {
    const type = element.attributes["w:fldCharType"];
    if (type === "begin") {
      const shown = this.inCode ? "" : formValue(child(element, "w:ffData"));
      this.#open.push({ code: "", inCode: true, url: this.url });
      return shown;
    }
    const field = this.#open.pop();
    if (field && type === "separate") {
      this.#open.push({ code: "", inCode: this.inCode, url: urlOfField(field.code) ?? this.url });
    }
    return "";
  }
}

export function urlOfField(code: string): string | undefined {
  const [, quoted, bare] = /^\s*HYPERLINK\s+(?:"([^"]+)"|([^\s\\"]\S*))/i.exec(code) ?? [];
  const url = quoted ?? bare;
  const anchor = /\\l\s+"([^"]+)"/.exec(code)?.[1];
  return url && anchor ? `${url}#${anchor}` : url;
}

function formValue(data: XmlElement | undefined): string {
  const box = child(data, "w:checkBox");
  if (box) return (switchOf(box, "w:checked") ?? switchOf(box, "w:default")) ? "☒" : "☐";
  const list = child(data, "w:ddList");
  const chosen = numberOf(list, "w:result") ?? numberOf(list, "w:default") ?? 0;
  return children(list, "w:listEntry")[chosen]?.attributes["w:val"] ?? "";
}
