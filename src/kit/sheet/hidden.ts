import { plural } from "../../core/text.js";
import { cellName } from "../table/cell-name.js";
import type { PartFinder, RowTable, TablePart } from "../table/finder.js";
import type { Row } from "../table/row.js";
import type { SheetLayout } from "./layout.js";

/** How many hidden columns a warning names. */
const MAX_NAMED = 10;

/** Notes which hidden rows and columns hold values, or leaves them out. Tables are found first, as they leave no gap. */
export class HiddenCells {
  #rows = 0;
  readonly #columns = new Set<number>();
  readonly #tables = new WeakMap<RowTable, RowTable>();

  constructor(
    private readonly layout: SheetLayout,
    private readonly skips: boolean,
  ) {}

  /** A finder whose parts come through here. */
  watch(finder: PartFinder): PartFinder {
    return { push: (rows) => this.#shownParts(finder.push(rows)) };
  }

  /** Such as "hidden columns (B, D)". `withRows` is for output that cannot mark a hidden row. */
  describe(withRows: boolean): string | undefined {
    if (this.skips || this.#rows + this.#columns.size === 0) return undefined;
    const letters = [...this.#columns].sort((a, b) => a - b).map((column) => cellName(column, 1).slice(0, -1));
    const named = letters.slice(0, MAX_NAMED).join(", ") + (letters.length > MAX_NAMED ? " and more" : "");
    const kinds = [
      letters.length > 0 && `${plural(letters.length, "hidden column")} (${named})`,
      withRows && this.#rows > 0 && plural(this.#rows, "hidden row"),
    ];
    return kinds.filter(Boolean).join(" and ") || undefined;
  }

  #shownParts(parts: TablePart[]): TablePart[] {
    if (this.skips) return parts.flatMap((part) => this.#withoutHidden(part));
    for (const part of parts) if (part.type !== "doubt") this.#shownRows(part.rows);
    return parts;
  }

  #withoutHidden(part: TablePart): TablePart | [] {
    if (part.type === "doubt") return part;
    const rows = this.#shownRows(part.rows);
    if (part.type === "text") return rows.length > 0 ? { ...part, rows } : [];
    const { title, header, names } = part.table;
    const table = this.#tables.get(part.table) ?? {
      title: this.#shownRows(title),
      header: header.map((row) => ({ ...row, cells: this.#shownCells(row.cells) })),
      names: names && (header.length > 0 ? this.#shownCells(names) : names),
    };
    this.#tables.set(part.table, table);
    return { type: "rows", table, rows };
  }

  #shownRows(rows: Row[]): Row[] {
    const visible = rows.filter(({ hidden }) => !hidden);
    this.#rows += rows.length - visible.length;
    if (this.layout.hiddenColumns.length === 0) return visible;
    return rows
      .map((row) => ({ ...row, cells: this.#shownCells(row.cells) }))
      .filter(({ cells, hidden }) => !hidden && cells.some(Boolean));
  }

  #shownCells(cells: string[]): string[] {
    const shown = this.skips ? [...cells] : cells;
    for (const [first, last] of this.layout.hiddenColumns) {
      for (let column = first; column <= last && column < cells.length; column++) {
        if (cells[column]) this.#columns.add(column);
        if (this.skips) shown[column] = "";
      }
    }
    return shown;
  }
}
