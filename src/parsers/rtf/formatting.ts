import type { RowEnd, RunLook } from "../../kit/word/flow.js";
import type { CellMerge } from "../../kit/word/table.js";
import { EMPHASIS, STRIKE, STRONG, withStyle } from "../../model/inline.js";
import type { RtfDefinitions, RtfFont } from "./definitions.js";

/** The formatting in force. A group starts with a copy of it, so its changes end with it. */
export interface Formatting extends RunLook {
  font: RtfFont | undefined;
  /** How many characters follow each `\u`. */
  fallback: number;
  style: number;
  outline: number | undefined;
  list: number | undefined;
  level: number;
  tableDepth: number;
  isDropCap: boolean;
}

const PLAIN_RUN = { styling: 0, isHidden: false, isDeleted: false, isRaised: false };
const PLAIN_PARAGRAPH = { style: 0, outline: undefined, list: undefined, level: 0, tableDepth: 0, isDropCap: false };
export const PLAIN: Readonly<Formatting> = {
  ...PLAIN_RUN,
  ...PLAIN_PARAGRAPH,
  isMonospaced: false,
  font: undefined,
  fallback: 1,
};

type ControlEffect = (formatting: Formatting, parameter: number | undefined, definitions: RtfDefinitions) => unknown;

const setFont: ControlEffect = (formatting, number, { fonts, defaultFont }) => {
  formatting.font = fonts.get(number ?? defaultFont);
  formatting.isMonospaced = formatting.font?.isMonospaced ?? false;
};
const styled =
  (style: number): ControlEffect =>
  (formatting, on) =>
    (formatting.styling = withStyle(formatting.styling, style, on !== 0));
const switched =
  (key: "isHidden" | "isDeleted" | "isRaised" | "isDropCap"): ControlEffect =>
  (formatting, on) =>
    (formatting[key] = on !== 0);
const numbered =
  (key: "fallback" | "style" | "outline" | "list" | "level" | "tableDepth"): ControlEffect =>
  (formatting, value) =>
    (formatting[key] = value ?? 1);
const lowered: ControlEffect = (formatting) => (formatting.isRaised = false);

/** What each control does to the formatting. */
export const FORMATTING: ReadonlyMap<string, ControlEffect> = new Map(
  Object.entries<ControlEffect>({
    plain: (formatting, _, definitions) => setFont(Object.assign(formatting, PLAIN_RUN), undefined, definitions),
    f: setFont,
    b: styled(STRONG),
    i: styled(EMPHASIS),
    strike: styled(STRIKE),
    striked: styled(STRIKE),
    v: switched("isHidden"),
    deleted: switched("isDeleted"),
    mvf: switched("isDeleted"),
    super: switched("isRaised"),
    sub: lowered,
    nosupersub: lowered,
    uc: numbered("fallback"),
    pard: (formatting) => Object.assign(formatting, PLAIN_PARAGRAPH),
    s: numbered("style"),
    outlinelevel: numbered("outline"),
    ls: numbered("list"),
    ilvl: numbered("level"),
    itap: numbered("tableDepth"),
    intbl: (formatting) => (formatting.tableDepth ||= 1),
    dropcapt: switched("isDropCap"),
  }),
);

/** The definition of a table's row, which may come before or after its cells, and holds until the next. */
export class RowDefinition implements RowEnd {
  edges = [0];
  merges: CellMerge[] = [];
  isHeader = false;
  isDeleted = false;
  #next: CellMerge = {};

  set(word: string, parameter = 0): void {
    if (word === "trowd") Object.assign(this, { edges: [0], merges: [], isHeader: false, isDeleted: false });
    else if (word === "trleft") this.edges[0] = parameter;
    else if (word === "trhdr") this.isHeader = true;
    else if (word === "clvmrg") this.#next.joinsAbove = true;
    else if (word === "clmrg") this.#next.joinsLeft = true;
    else if (word === "cellx") {
      this.edges.push(parameter);
      this.merges.push(this.#next);
      this.#next = {};
    }
  }
}
