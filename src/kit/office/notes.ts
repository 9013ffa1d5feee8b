import type { BlockInit, Inline } from "../../model/blocks.js";
import { roman } from "../numerals.js";

export const NOTE_KINDS = ["footnote", "endnote", "comment"] as const;
export type NoteKind = (typeof NOTE_KINDS)[number];

/** Footnotes, endnotes and comments, labelled in the order in which the text refers to them. */
export class Notes {
  readonly #byKind: Record<NoteKind, Map<string, { label: string; text?: Inline }>> = {
    footnote: new Map(),
    endnote: new Map(),
    comment: new Map(),
  };

  count(kind: NoteKind): number {
    return this.#byKind[kind].size;
  }

  has(kind: NoteKind, id: string): boolean {
    return this.#byKind[kind].has(id);
  }

  /** The label of a note, which is given its text now or later. */
  label(kind: NoteKind, id: string, text?: Inline): string {
    const notes = this.#byKind[kind];
    const number = notes.size + 1;
    const label =
      notes.get(id)?.label ??
      { footnote: `${number}`, endnote: endnoteLabel(number), comment: `comment-${number}` }[kind];
    notes.set(id, { label, text: text ?? notes.get(id)?.text });
    return label;
  }

  blocks(): BlockInit[] {
    return NOTE_KINDS.flatMap((kind) =>
      [...this.#byKind[kind].values()].flatMap(({ label, text }): BlockInit[] =>
        text === undefined ? [] : [{ type: "footnote", label, text, role: kind === "comment" ? kind : undefined }],
      ),
    );
  }
}

const endnoteLabel = (number: number): string => roman(number).replace(/^\d/, "end-$&");
