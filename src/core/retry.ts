import { setTimeout as sleep } from "node:timers/promises";

/** Short, since most faults are one dropped connection. Each further wait is twice as long. */
const FIRST_WAIT_MS = 200;
const LONGEST_BACKOFF_MS = 10_000;
/** Rate limits are mostly counted by the minute. A server that asks for more is asked again after this long. */
const LONGEST_ASKED_WAIT_MS = 60_000;

/** Whether the same request may succeed later. 501 and 505 say that the server never will. */
export function isRetryableStatus(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505);
}

/** The wait that a response asks for in `retry-after-ms`, or in `Retry-After` as seconds or a date. */
export function retryAfterMs(headers: { get(name: string): string | null | undefined }): number | undefined {
  const exact = headers.get("retry-after-ms")?.trim() ?? "";
  if (isNumber(exact)) return Number(exact);
  const text = headers.get("retry-after")?.trim() ?? "";
  if (isNumber(text)) return Number(text) * 1000;
  // Date.parse makes a date of almost anything, "-1" included.
  const date = /^[a-z]{3}/i.test(text) ? Date.parse(text) : Number.NaN;
  return Number.isNaN(date) ? undefined : Math.max(0, date - Date.now());
}

const isNumber = (text: string): boolean => /^\d+(?:\.\d+)?$/.test(text);

/** How long to wait after `failures` failures in a row. Jitter keeps parallel requests from returning together. */
export function retryDelayMs(failures: number, askedMs?: number): number {
  if (askedMs !== undefined) return Math.min(askedMs, LONGEST_ASKED_WAIT_MS);
  return Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), LONGEST_BACKOFF_MS) * (0.5 + Math.random() / 2);
}

/** Waits for `retryDelayMs`. An abort ends the wait with the signal's own reason. */
export async function waitToRetry(failures: number, askedMs?: number, signal?: AbortSignal): Promise<void> {
  await sleep(retryDelayMs(failures, askedMs), undefined, { signal }).catch(() => signal?.throwIfAborted());
}
