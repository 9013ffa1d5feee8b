import type { Location, LocationInit, Range } from "./locations.js";

export type OutputFormat = "markdown" | "text";

/** What a document's text was written from. It is plain JSON. */
export interface Structure {
  format: OutputFormat;
  blocks: Block[];
}

/** A string is always literal text, in which `\n` is a line break. */
export type Inline = string | Span[];

export type Span =
  | string
  | {
      type: "link";
      url: string;
      text: Inline;
      /** @internal The picture whose place it holds. */
      image?: ImageInit;
    }
  | { type: "strike" | "strong" | "emphasis"; text: Inline }
  | { type: "code"; text: string }
  /** `text` is LaTeX. */
  | { type: "math"; text: string; display?: boolean }
  | { type: "footnote"; label: string };

/** What a block is for, where it is not part of the running text. */
export type Role = "header" | "footer" | "caption" | "notes" | "comment";

/** The blocks that are the same before and after they are written. */
type LeafContent =
  | { type: "heading"; level: number; text: Inline }
  | { type: "paragraph"; text: Inline }
  /** `marker` is the label that a reader sees, such as `3.` or `(b)`; a bullet has none. `depth` is from 0. */
  | { type: "item"; depth: number; marker?: string; checked?: boolean; text: Inline }
  /** A long definition in a source file is several blocks. `depth` is that of the syntax where each starts. */
  | { type: "code"; text: string; language?: string; depth?: number; symbol?: string }
  | { type: "footnote"; label: string; text: Inline }
  | { type: "image"; alt?: string; caption?: string; description?: string; path?: string }
  | { type: "rule" }
  /** Text that is already in the output's format. */
  | { type: "raw"; text: string };

export type Block = { range: Range; locations: Location[]; role?: Role } & (
  | LeafContent
  /** `continued` says that it goes on from the page before. */
  | { type: "table"; headerRows: number; cells: Cell[]; continued?: boolean }
  | { type: "quote"; blocks: Block[] }
);

/** Rows and columns count from 0. */
export interface Cell {
  row: number;
  column: number;
  rowSpan: number;
  columnSpan: number;
  text: Inline;
  range: Range;
}

export interface CellInit {
  row: number;
  column: number;
  /** Default: 1. */
  rowSpan?: number;
  /** Default: 1. */
  columnSpan?: number;
  text: Inline;
  locations?: LocationInit[];
  /** @internal */
  verbatim?: string;
}

/** `headerRows` is 1 by default. `rows` may differ in length. */
export type TableInit = { type: "table"; headerRows?: number; continued?: boolean } & (
  | { cells: CellInit[] }
  | { rows: Inline[][] }
);

interface BlockInitBase {
  locations?: LocationInit[];
  role?: Role;
  /** @internal The block as a text file has it, which is written without a change or an escape. */
  verbatim?: Inline;
  /** @internal The white space before a verbatim block, in place of the usual blank line. */
  gap?: string;
  /** @internal Where an image's bytes are, until they have been read. */
  picture?: Picture;
}

/** A block as a reader makes it, before it has a range. */
export type BlockInit = BlockInitBase & (LeafContent | TableInit | { type: "quote"; blocks: BlockInit[] });

export type ImageInit = Extract<BlockInit, { type: "image" }>;

/** Where a reader found a picture. It is read only when its turn comes, so that one is in memory at a time. */
export interface Picture {
  read(): Promise<Uint8Array>;
  /** The text that the file itself sets in it, as the labels of a diagram are. */
  words?: string;
  /** Whether it is drawn with lines and text alone, so that OCR could add nothing to its `words`. */
  isDrawn?: boolean;
}
