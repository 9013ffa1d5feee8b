import type { BudgetedContext } from "../../blob/budget.js";
import { warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import type { BlockInit } from "../../model/blocks.js";
import { type CellMeter, cellMeter, type GridCell, placeCells } from "../../model/grid.js";

export interface OfficeContext extends BudgetedContext {
  /** For a file that is locked. */
  readonly password?: string;
}

/** An Office file of any age that is being read: its name, its limits, and where its faults go. */
export class OfficeFile {
  readonly chargeCells: CellMeter;

  constructor(
    readonly source: string,
    readonly context: OfficeContext,
  ) {
    this.chargeCells = cellMeter(source, context.limits);
  }

  malformed(detail: string): DocsluiceError {
    return new DocsluiceError("MALFORMED", detail, { source: this.source });
  }

  warn(code: string, detail: string): void {
    this.context.warn(warning(code, this.source, detail));
  }

  table(rows: GridCell[][], headerRows = 1): BlockInit {
    return {
      type: "table",
      cells: placeCells(rows, this.chargeCells),
      headerRows: headerRows > 1 ? headerRows : undefined,
    };
  }
}

export const isMalformed = (error: unknown): error is DocsluiceError =>
  error instanceof DocsluiceError && error.code === "MALFORMED";
