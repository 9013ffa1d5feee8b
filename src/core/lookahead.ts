export interface Bounds<Item> {
  /** How many items may wait. */
  count: number;
  /** How much they may weigh together. One more is taken as long as they are below it. */
  weight: number;
  weigh(item: Item): number;
  /** Called for each item that was taken from the source and is never given out. */
  discard(item: Item): Promise<void>;
}

/**
 * Takes items from a source ahead of the consumer, in order and within bounds.
 * The first is given out as soon as it is there, and the source's error comes in its turn.
 */
export async function* lookahead<Item>(
  source: AsyncIterable<Item>,
  bounds: Bounds<Item>,
  signal: AbortSignal,
): AsyncGenerator<Item> {
  const iterator = source[Symbol.asyncIterator]();
  const waiting: Item[] = [];
  let weight = 0;
  let end: { error?: unknown } | undefined;
  let stopped = false;
  let filling: Promise<void> | undefined;
  let wake = (): void => {};

  const hasRoom = (): boolean => !end && !stopped && waiting.length < bounds.count && weight < bounds.weight;
  const fill = async (): Promise<void> => {
    try {
      do {
        const next = await iterator.next();
        if (next.done) end = {};
        else {
          waiting.push(next.value);
          weight += bounds.weigh(next.value);
        }
        wake();
      } while (hasRoom());
    } catch (error) {
      end = { error };
      wake();
    }
    filling = undefined;
  };
  const onAbort = (): void => wake();

  signal.addEventListener("abort", onAbort);
  try {
    for (;;) {
      signal.throwIfAborted();
      const item = waiting.shift();
      if (item !== undefined) weight -= bounds.weigh(item);
      if (hasRoom()) filling ??= fill();
      if (item !== undefined) yield item;
      else if (!end) await new Promise<void>((resolve) => (wake = resolve));
      else if ("error" in end) throw end.error;
      else return;
    }
  } finally {
    stopped = true;
    signal.removeEventListener("abort", onAbort);
    const release = async (): Promise<void> => {
      await Promise.all(waiting.splice(0).map(bounds.discard));
      await filling;
      await Promise.all(waiting.splice(0).map(bounds.discard));
      await iterator.return?.();
    };
    if (!end || waiting.length > 0) await withinGrace(release());
  }
}

/** How long leaving a loop waits for a plug-in that is busy and does not heed the abort signal. */
const GRACE_MS = 250;

async function withinGrace(work: Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work.catch(() => {}), new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MS)))]);
  clearTimeout(timer);
}
