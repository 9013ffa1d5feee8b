import type { BlockInit, Inline, Span } from "../../model/blocks.js";
import { isAside, sentenceGoesOn } from "../../model/continuation.js";
import { joinWrapped, vocabularyOf } from "../../model/hyphens.js";
import { appendSpan, plainText, simplest, spansOf } from "../../model/inline.js";
import { inlinesOf } from "../../model/pictures.js";
import { joinTables } from "./layout/continued.js";

/** Puts the blocks of a file's pages together, and joins what the page breaks have cut. */
export class PageJoiner {
  readonly #blocks: BlockInit[] = [];
  /** The footnotes and footers after the last block of the text. They wait until that block, or its list, has ended. */
  #asides: BlockInit[] = [];
  #lastTable: BlockInit | undefined;
  #lastPage = Number.NaN;
  readonly #labels = new Set<string>();

  add(page: number, blocks: BlockInit[]): void {
    this.#keepLabelsApart(page, blocks);
    let isAtBreak = page === this.#lastPage + 1;
    let isInCutList = false;
    this.#lastPage = page;
    for (const block of blocks) {
      const last = this.#blocks.at(-1);
      if (isAside(block)) {
        this.#asides.push(block);
        continue;
      }
      if (block.type === "table" && block.continued && this.#lastTable && joinTables(this.#lastTable, block)) {
        isAtBreak = false;
        continue;
      }
      if (block.type === "table") this.#lastTable = block;
      const isJoined = isAtBreak && last !== undefined && join(last, block);
      isInCutList = (isAtBreak || isInCutList) && last?.type === "item" && (isJoined || block.type === "item");
      isAtBreak = false;
      if (isJoined) continue;
      if (!isInCutList) this.#flush();
      this.#blocks.push(block);
    }
  }

  end(): BlockInit[] {
    this.#flush();
    return this.#blocks;
  }

  #flush(): void {
    for (const block of this.#asides) this.#blocks.push(block);
    this.#asides = [];
  }

  /** Many files number the notes of each page from 1, and one document can have only one note of a label. */
  #keepLabelsApart(page: number, blocks: BlockInit[]): void {
    const renamed = new Map<string, string>();
    for (const block of blocks) {
      if (block.type !== "footnote") continue;
      if (this.#labels.has(block.label)) renamed.set(block.label, `${block.label}-p${page}`);
      this.#labels.add(block.label);
      block.label = renamed.get(block.label) ?? block.label;
    }
    for (const inline of renamed.size > 0 ? blocks.flatMap(inlinesOf) : []) {
      for (const span of spansOf(inline)) {
        if (typeof span !== "string" && span.type === "footnote") span.label = renamed.get(span.label) ?? span.label;
      }
    }
  }
}

/** Makes `after` a part of `before`, if it goes on from it. */
function join(before: BlockInit, after: BlockInit): boolean {
  if ((before.type !== "paragraph" && before.type !== "item") || after.type !== "paragraph") return false;
  const [start, rest] = [plainText(before.text), plainText(after.text)];
  if (!sentenceGoesOn(start, rest)) return false;
  const added =
    joinWrapped(
      start,
      rest,
      vocabularyOf(() => [start, rest]),
    ).length -
    start.length -
    rest.length;
  const spans: Span[] = added < 0 ? withoutLastCharacter(before.text) : [...spansOf(before.text)];
  if (added > 0) appendSpan(spans, " ");
  for (const span of spansOf(after.text)) appendSpan(spans, span);
  before.text = simplest(spans);
  if (after.locations) before.locations = [...(before.locations ?? []), ...after.locations];
  return true;
}

function withoutLastCharacter(inline: Inline): Span[] {
  const spans = spansOf(inline);
  const last = spans.at(-1) ?? "";
  if (typeof last === "string") return [...spans.slice(0, -1), last.slice(0, -1)];
  if (last.type === "footnote" || last.type === "code" || last.type === "math") return [...spans];
  return [...spans.slice(0, -1), { ...last, text: withoutLastCharacter(last.text) }];
}
