import type { Context } from "../core/context.js";
import { limitExceeded } from "../core/limits.js";

/** What one file has used so far, with everything that is nested in it. */
export interface Budget {
  expandedBytes: number;
  members: number;
}

export type BudgetedContext = Context & { readonly budget: Budget };

/** Throws if `bytes` more would not fit, and charges nothing. */
export function checkExpanded(bytes: number, source: string, { budget, limits }: BudgetedContext): void {
  if (budget.expandedBytes + bytes <= limits.maxExpandedBytes) return;
  throw limitExceeded(source, "its expanded size in bytes", "maxExpandedBytes", limits);
}

export function chargeExpanded(bytes: number, source: string, context: BudgetedContext): void {
  checkExpanded(bytes, source, context);
  context.budget.expandedBytes += bytes;
}

export function chargeMembers(count: number, source: string, { budget, limits }: BudgetedContext): void {
  budget.members += count;
  if (budget.members > limits.maxMembers) throw limitExceeded(source, "its count of members", "maxMembers", limits);
}
