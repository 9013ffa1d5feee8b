/** Gives numbers from 0 up to 1. */
export type Random = () => number;

/** A counter put through MurmurHash3's finalizer: the same numbers for a seed on every machine. */
export function seededRandom(seed: number): Random {
  let counter = scramble(seed) ^ Math.floor(seed / 2 ** 32);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return (scramble(counter) >>> 0) / 2 ** 32;
  };
}

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** `size` of the numbers below `count`, in order, each as likely as another. */
export function sampleRows(count: number, size: number, random: Random): Int32Array {
  const rows = new Int32Array(Math.min(count, size));
  for (let row = 0, taken = 0; taken < rows.length; row++) {
    if (random() * (count - row) < rows.length - taken) rows[taken++] = row;
  }
  return rows;
}
