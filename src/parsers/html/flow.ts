import type { BlockInit, Span } from "../../model/blocks.js";
import { appendSpan, type Styling } from "../../model/inline.js";

/** A heading or list item that the coming text belongs to. */
export type Lead = Extract<BlockInit, { type: "heading" | "item" }> & { text: Span[] };

/** White space that is not one plain space. */
const WHITE_SPACE = /[\t\n\f\r\u00a0][ \t\n\f\r\u00a0]*| [ \t\n\f\r\u00a0]+/g;
/** Soft hyphens and spaces of no width: unseen, but they keep a word from being found. */
const UNSEEN = /[\u00ad\u200b\u2060\ufeff]|\u034f/g;
const NEEDS_CLEANING = /[\t\n\f\r\u00a0\u00ad\u200b\u2060\ufeff]|\u034f| {2}/;

/** A card has a few blocks. A link around more was left open, and its address would be copied to each. */
const MAX_LINKED_BLOCKS = 8;

const boxSign = (checked: boolean): string => (checked ? "☒" : "☐");

/** Gathers running text into blocks, and collapses white space as a browser does. */
export class Flow {
  readonly blocks: BlockInit[] = [];
  /** The styles of the text that is added next. */
  styling: Styling = 0;
  #lastStyling: Styling = 0;
  private lead: Lead | undefined;
  #spans: Span[] = [];
  #link: { url: string; spans?: Span[]; blocksLeft: number } | undefined;
  #gap: "" | " " = "";
  #atLineStart = true;
  /** A paragraph that starts with a check box is a task. */
  #checked: boolean | undefined;

  text(written: string): void {
    let data = written;
    let words = data.trim();
    // Trimming takes U+FEFF for a space.
    if (NEEDS_CLEANING.test(words) || (words.length < data.length && data.includes("\ufeff"))) {
      data = written.replace(UNSEEN, "");
      words = data.trim().replace(WHITE_SPACE, " ");
    }
    if (words === "") {
      if (data !== "") this.space();
      return;
    }
    if (data.charCodeAt(0) !== words.charCodeAt(0)) this.space();
    this.add(words);
    if (data.charCodeAt(data.length - 1) !== words.charCodeAt(words.length - 1)) this.space();
  }

  /** Text that stands apart from its neighbours, such as a button's. */
  word(text: string): void {
    this.text(` ${text} `);
  }

  checkBox(checked: boolean): void {
    const { lead } = this;
    if (lead?.type === "item" && lead.text.length === 0 && this.#spans.length === 0) lead.checked = checked;
    else if (!lead && this.#spans.length === 0 && this.#checked === undefined) this.#checked = checked;
    else this.word(boxSign(checked));
  }

  space(): void {
    this.#gap = " ";
  }

  add(span: Span): void {
    const link = this.#link;
    if (this.#gap && !this.#atLineStart)
      appendSpan(link?.spans ?? this.#spans, this.#gap, this.styling & this.#lastStyling);
    this.#lastStyling = this.styling;
    this.#gap = "";
    this.#atLineStart = false;
    if (link && !link.spans) {
      link.spans = [];
      this.#spans.push({ type: "link", url: link.url, text: link.spans });
    }
    appendSpan(link?.spans ?? this.#spans, span, this.styling);
  }

  lineBreak(): void {
    if (this.#spans.length > 0) (this.#link?.spans ?? this.#spans).push("\n");
    this.#atLineStart = true;
  }

  /** What `read` adds is a link, in each of its blocks. */
  link(url: string, read: () => void): void {
    this.#link = { url, blocksLeft: MAX_LINKED_BLOCKS };
    read();
    this.#link = undefined;
  }

  /** What `read` adds starts this heading or item. */
  under(lead: Lead, read: () => void): void {
    this.endBlock();
    const outer = this.lead;
    this.lead = lead;
    read();
    this.endBlock();
    this.lead = outer;
  }

  block(block: BlockInit): void {
    this.endBlock();
    this.blocks.push(block);
  }

  endBlock(): void {
    const spans = this.#spans;
    const checked = this.#checked;
    this.#checked = undefined;
    if (spans.length === 0) {
      if (checked !== undefined) this.blocks.push({ type: "paragraph", text: boxSign(checked) });
      return;
    }
    this.#spans = [];
    this.#atLineStart = true;
    const link = this.#link;
    this.#link = link && link.blocksLeft > 1 ? { url: link.url, blocksLeft: link.blocksLeft - 1 } : undefined;
    const { lead, blocks } = this;
    if (lead?.text.length === 0) {
      lead.text = spans;
      blocks.push(lead);
    } else if (lead && blocks.at(-1) === lead) {
      lead.text.push("\n");
      for (const span of spans) lead.text.push(span);
    } else if (checked === undefined) blocks.push({ type: "paragraph", text: spans });
    else blocks.push({ type: "item", depth: 0, checked, text: spans });
  }
}
