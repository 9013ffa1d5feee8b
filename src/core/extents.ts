/** A part of a text, from `start` up to `end`. */
export interface Extent {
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

/** The extent that a cut at `position` would divide. The extents are in order and apart. */
export function extentAround<Kind extends Extent>(extents: readonly Kind[], position: number): Kind | undefined {
  if (extents.length === 0) return undefined;
  const extent = extents[countWhile(extents.length, (index) => (extents[index] as Kind).start < position) - 1];
  return extent && position < extent.end ? extent : undefined;
}
