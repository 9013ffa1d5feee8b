import { symbolOf } from "./fonts.js";

interface WordField {
  code: string;
  /** Whether this field, or one around it, is still in its code, where a nested field's result is not shown. */
  inCode: boolean;
  url: string | undefined;
}

/** The fields that are open. A field is a code and then a result, between marks that may lie in different runs. */
export class OpenFields {
  readonly #open: WordField[] = [];

  get inCode(): boolean {
    return this.#open.at(-1)?.inCode ?? false;
  }

  get url(): string | undefined {
    return this.#open.at(-1)?.url;
  }

  /** The code of the innermost field, until its result begins. */
  get code(): string {
    return this.#open.at(-1)?.code ?? "";
  }

  begin(): void {
    this.#open.push({ code: "", inCode: true, url: this.url });
  }

  addCode(text: string): void {
    const field = this.#open.at(-1);
    if (field) field.code += text;
  }

  /** The code ends, and the result begins. */
  separate(): void {
    const field = this.#open.pop();
    if (field) this.#open.push({ code: "", inCode: this.inCode, url: urlOfField(field.code) ?? this.url });
  }

  /** Gives the code of a field that had no result. */
  end(): string {
    return this.#open.pop()?.code ?? "";
  }
}

/** What a field shows by its code alone: a symbol, or the prompt of a template. */
export function textOfField(code: string): string {
  const [, number, font = ""] = /^\s*SYMBOL\s+(\w+)(?:\s+\\f\s+"([^"]*)")?/i.exec(code) ?? [];
  return number
    ? symbolOf(font, Number(number))
    : (/^\s*MACROBUTTON\s+\S+\s+(\S.*)/is.exec(code)?.[1]?.trimEnd() ?? "");
}

export const checkBox = (isChecked: boolean | undefined): string => (isChecked ? "☒" : "☐");

/** In DOC and RTF, a form field with this result shows its default. */
const UNSET = 25;
const [CHECK_BOX, DROP_DOWN] = [1, 2];

/** What a check box or a drop-down list of DOC or RTF shows. Neither has a result of its own. */
export function formFieldText(type: number, result: number, byDefault: number, entries: string[]): string {
  const chosen = result === UNSET ? byDefault : result;
  return type === CHECK_BOX ? checkBox(chosen === 1) : type === DROP_DOWN ? (entries[chosen] ?? "") : "";
}

export function urlOfField(code: string): string | undefined {
  const [, quoted, bare] = /^\s*HYPERLINK\s+(?:"([^"]+)"|([^\s\\"]\S*))/i.exec(code) ?? [];
  const url = quoted ?? bare;
  const anchor = /\\l\s+"([^"]+)"/.exec(code)?.[1];
  return url && anchor ? `${url}#${anchor}` : url;
}
