/** A part of a text, from `start` up to `end`. */
export interface Span {
  start: number;
  end: number;
}

/** How many of the first `count` places pass a test that holds up to some place and not after it. */
export function countWhile(count: number, passes: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The span that a cut at `position` would divide. The spans are in order and apart. */
export function spanAround<Kind extends Span>(spans: readonly Kind[], position: number): Kind | undefined {
  if (spans.length === 0) return undefined;
  const span = spans[countWhile(spans.length, (index) => (spans[index] as Kind).start < position) - 1];
  return span && position < span.end ? span : undefined;
}
