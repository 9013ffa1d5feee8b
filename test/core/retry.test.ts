import { expect, test } from "vitest";
import { isRetryableStatus, retryAfterMs, retryDelayMs, waitToRetry } from "../../src/core/retry.js";

test("only statuses that may pass are retried", () => {
  const statuses = [400, 403, 404, 408, 412, 429, 500, 501, 502, 503, 504, 505];
  expect(statuses.filter(isRetryableStatus)).toEqual([408, 429, 500, 502, 503, 504]);
});

test.each([
  [{ "retry-after": "2" }, 2000],
  [{ "retry-after": "0" }, 0],
  [{ "retry-after": "2", "retry-after-ms": "150.5" }, 150.5],
  [{ "retry-after": "Wed, 21 Oct 2015 07:28:00 GMT" }, 0],
  [{ "retry-after": "-1" }, undefined],
  [{ "retry-after": "soon" }, undefined],
  [{}, undefined],
])("the headers %j ask for %s ms", (headers, expected) => {
  expect(retryAfterMs(new Headers(headers))).toBe(expected);
});

test("a date in Retry-After is a wait until then", () => {
  const headers = new Headers({ "retry-after": new Date(Date.now() + 3_600_000).toUTCString() });
  expect(retryAfterMs(headers)).toBeGreaterThan(3_000_000);
});

test("waits double, and neither backoff nor a server makes them endless", () => {
  expect(retryDelayMs(1)).toBeLessThanOrEqual(200);
  expect(retryDelayMs(4)).toBeGreaterThanOrEqual(800);
  expect(retryDelayMs(5000)).toBeLessThanOrEqual(10_000);
  expect(retryDelayMs(1, 3000)).toBe(3000);
  expect(retryDelayMs(1, 86_400_000)).toBe(60_000);
});

test("an abort ends a wait with its own reason", async () => {
  const stopper = new AbortController();
  const waiting = waitToRetry(1, 60_000, stopper.signal);
  stopper.abort(new Error("enough"));
  await expect(waiting).rejects.toThrow("enough");
});
