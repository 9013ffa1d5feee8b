import { collapse } from "../../core/text.js";
import type { BlockInit, ImageInit, Inline, Span } from "../../model/blocks.js";
import { appendSpan, plainText, STRIKE, type Styling, simplest, withoutEmphasis } from "../../model/inline.js";
import { standIn } from "../../model/pictures.js";
import { raisedText } from "../numerals.js";

const CHECK_BOX = /^\s*([☐☑☒])\s*/;

/** Gathers a paragraph's runs into an inline. */
export class InlineBuilder {
  readonly #spans: Span[] = [];
  /** The styles of the text that is added next. */
  styling: Styling = 0;
  #lastCharacter = "";

  /** Neighbouring runs with one address make one link. */
  text(text: string, url?: string): void {
    if (text === "") return;
    let spans = this.#spans;
    if (url) {
      const last = spans.at(-1);
      const isOpen = typeof last === "object" && last.type === "link" && last.url === url;
      const words = isOpen ? (last.text as Span[]) : [];
      if (!isOpen) spans.push({ type: "link", url, text: words });
      spans = words;
    }
    appendSpan(spans, text, this.styling);
    this.#lastCharacter = text.charAt(text.length - 1);
  }

  superscript(text: string, url?: string): void {
    this.text(raisedText(text), url);
  }

  span(span: Span): void {
    appendSpan(this.#spans, span, typeof span === "object" && span.type === "footnote" ? 0 : this.styling & STRIKE);
    this.#lastCharacter = "";
  }

  image(description: string): void {
    const words = collapse(description);
    if (words) this.text(`${/\S/.test(this.#lastCharacter) ? " " : ""}[Image: ${words}] `);
  }

  /** One that floats beside words would part them, so it goes to `floating`. */
  picture(image: ImageInit, floating?: BlockInit[]): void {
    if (floating && this.#spans.length > 0) floating.push(image);
    else this.span(standIn(image));
  }

  build(): Inline {
    return simplest(this.#spans);
  }
}

/** A paragraph that starts with its only check box is a task. */
export function asTask(styled: Inline, depth = 0): BlockInit | undefined {
  if (!CHECK_BOX.test(plainText(styled))) return undefined;
  const text = withoutEmphasis(styled);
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
export function imageBlocks(description: string): BlockInit[] {
  if (description === "") return [];
  const builder = new InlineBuilder();
  builder.image(description);
  return [{ type: "paragraph", text: builder.build() }];
}
