import type { Block, Inline, Span } from "../../model/blocks.js";

const SUPERSCRIPT_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const CHECK_BOX = /^\s*([☐☑☒])\s*/;

/** Gathers a paragraph's runs into an inline. */
export class InlineBuilder {
  readonly #spans: Span[] = [];
  #lastCharacter = "";

  /** Neighbouring runs with one address make one link. */
  text(text: string, url?: string): void {
    if (text === "") return;
    const spans = this.#spans;
    const last = spans.at(-1);
    if (url) {
      if (typeof last === "object" && last.type === "link" && last.url === url) last.text += text;
      else spans.push({ type: "link", url, text });
    } else if (typeof last === "string") spans[spans.length - 1] = last + text;
    else spans.push(text);
    this.#lastCharacter = text.charAt(text.length - 1);
  }

  /** Raised digits stay raised, or 10⁶ would read as 106. */
  superscript(text: string, url?: string): void {
    const isPower = /^[-−]?\d+\s*$/.test(text);
    const raised = (sign: string): string => SUPERSCRIPT_DIGITS[Number(sign)] ?? "⁻";
    this.text(isPower ? text.replace(/\S/g, raised) : text, url);
  }

  span(span: Span): void {
    this.#spans.push(span);
    this.#lastCharacter = "";
  }

  image(description: string): void {
    const words = description.replace(/\s+/g, " ").trim();
    if (words) this.text(`${/\S/.test(this.#lastCharacter) ? " " : ""}[Image: ${words}] `);
  }

  build(): Inline {
    const [first = ""] = this.#spans;
    return this.#spans.length <= 1 && typeof first === "string" ? first : this.#spans;
  }
}

/** A paragraph that starts with its only check box is a task. */
export function asTask(text: Inline, depth = 0): Block | undefined {
  const first = typeof text === "string" ? text : text[0];
  const box = typeof first === "string" ? CHECK_BOX.exec(first) : null;
  if (!box) return undefined;
  const rest: Span[] = [box.input.slice(box[0].length), ...(typeof text === "string" ? [] : text.slice(1))];
  const isAlone = rest.every((span) => span === "");
  if (isAlone || rest.some((span) => typeof span === "string" && /[☐☑☒]/.test(span))) return undefined;
  return { type: "item", depth, checked: box[1] !== "☐", text: rest };
}

/** Who wrote a comment and when, as far as the file says. */
export function byline(author = "", time = ""): string {
  return author.trim() && time.trim() ? `${author.trim()} (${time.trim()})` : author.trim();
}

/** A comment as `byline: text`. */
export function signed(by: string, text: Inline): Inline {
  return by ? [`${by}: `, text].flat() : text;
}

/** A picture's description as a paragraph, if it has one. */
export function imageBlocks(description: string): Block[] {
  if (description === "") return [];
  const builder = new InlineBuilder();
  builder.image(description);
  return [{ type: "paragraph", text: builder.build() }];
}
