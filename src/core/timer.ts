/** A timer that is set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** `setTimeout` for a time that a user chose, which may be `Infinity`. */
export function startTimer(onTime: () => void, ms: number): NodeJS.Timeout {
  return setTimeout(onTime, Math.min(ms, LONGEST_TIMER_MS));
}
