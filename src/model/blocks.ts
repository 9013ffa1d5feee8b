/** What every rich format is read into, and what the one writer turns into Markdown or plain text. */
export type Block =
  | { type: "heading"; level: number; text: Inline }
  | { type: "paragraph"; text: Inline }
  /** `marker` is the label that a reader sees, such as `3.` or `(b)`; a bullet has none. `depth` is from 0. */
  | { type: "item"; depth: number; marker?: string; checked?: boolean; text: Inline }
  /** The first row is the header. Rows may differ in length. */
  | { type: "table"; rows: Inline[][] }
  | { type: "code"; text: string; language?: string }
  | { type: "quote"; blocks: Block[] }
  | { type: "footnote"; label: string; text: Inline }
  | { type: "rule" };

/** A string is always literal text, in which `\n` is a line break. */
export type Inline = string | Span[];

export type Span =
  | string
  | { type: "link"; url: string; text: Inline }
  | { type: "code"; text: string }
  /** `text` is LaTeX. */
  | { type: "math"; text: string; display?: boolean }
  | { type: "footnote"; label: string };

export type OutputFormat = "markdown" | "text";
