// No generator here is declared inside a function: each such closure gets a prototype of its own, which slows every
// loop that meets it.

export async function collect<Item>(items: Iterable<Item> | AsyncIterable<Item>): Promise<Item[]> {
  const all: Item[] = [];
  for await (const batch of Symbol.asyncIterator in items ? batchesOf(items) : [items])
    for (const item of batch) all.push(item);
  return all;
}

/** An iterable whose first items have been read already. */
export interface Peeked<Item> {
  head: Item[];
  /** Whether `head` is all that there is. */
  complete: boolean;
  /** Every item, from the first. It can be iterated once. */
  all: AsyncIterable<Item>;
  /** Closes the source. Call it unless `all` is sure to be iterated. */
  close(): Promise<void>;
}

/** Reads chunks until their lengths add up to more than `length`, or the source ends. */
export async function peek<Chunk extends { length: number }>(
  chunks: AsyncIterable<Chunk>,
  length: number,
): Promise<Peeked<Chunk>> {
  const iterator = chunks[Symbol.asyncIterator]();
  const head: Chunk[] = [];
  let complete = false;
  for (let held = 0; held <= length && !complete; ) {
    const next = await iterator.next();
    if (next.done) complete = true;
    else held += head[head.push(next.value) - 1]?.length ?? 0;
  }
  const close = async (): Promise<void> => {
    if (!complete) await iterator.return?.();
  };
  return { head, complete, all: resumed(head, complete ? undefined : iterator), close };
}

async function* resumed<Item>(head: Item[], rest: AsyncIterator<Item> | undefined): AsyncGenerator<Item> {
  try {
    yield* head;
    if (rest) for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
  } finally {
    await rest?.return?.();
  }
}

const BATCHES = Symbol("batches");

interface Batched<Item> extends AsyncIterable<Item> {
  [BATCHES]?(): AsyncIterable<Iterable<Item>>;
}

/** An iterable that is made at its first `next()`. Unlike a generator around it, it adds no cost to each item. */
export const deferred = <Item>(make: () => Promise<AsyncIterable<Item>>): AsyncIterable<Item> => new Deferred(make);

class Deferred<Item> implements Batched<Item> {
  readonly #make: () => Promise<AsyncIterable<Item>>;

  constructor(make: () => Promise<AsyncIterable<Item>>) {
    this.#make = make;
  }

  [BATCHES](): AsyncIterable<Iterable<Item>> {
    return new Deferred(() => this.#make().then(batchesOf));
  }

  [Symbol.asyncIterator](): AsyncIterator<Item> {
    let iterator: AsyncIterator<Item> | undefined;
    let starting: Promise<AsyncIterator<Item>> | undefined;
    return {
      next: () => {
        if (iterator) return iterator.next();
        starting ??= this.#make().then((items) => (iterator = items[Symbol.asyncIterator]()));
        return starting.then((started) => started.next());
      },
      return: async () => (await (await starting)?.return?.()) ?? { done: true, value: undefined },
    };
  }
}

/**
 * The items of the batches, one at a time. A stage that follows can take the batches instead, with `batchesOf`, since
 * a promise for each row at each stage would cost more than the row does. A batch is read before the next is asked for.
 */
export function unbatched<Item>(batches: AsyncIterable<Iterable<Item>>): AsyncGenerator<Item> {
  const items: AsyncGenerator<Item> & Batched<Item> = itemsOf(batches);
  items[BATCHES] = () => batches;
  return items;
}

async function* itemsOf<Item>(batches: AsyncIterable<Iterable<Item>>): AsyncGenerator<Item> {
  for await (const batch of batches) for (const item of batch) yield item;
}

export function batchesOf<Item>(items: Batched<Item>): AsyncIterable<Iterable<Item>> {
  return items[BATCHES]?.() ?? singly(items);
}

async function* singly<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item[]> {
  for await (const item of items) yield [item];
}

/** Maps each item as it is asked for, and drops those that give nothing. It costs a row less than a generator. */
export const mapped = <Item, Result>(
  items: Iterable<Item>,
  map: (item: Item) => Result | undefined,
): Iterable<Result> => new Mapped(items[Symbol.iterator](), map);

class Mapped<Item, Result> implements IterableIterator<Result> {
  constructor(
    private readonly items: Iterator<Item>,
    private readonly map: (item: Item) => Result | undefined,
  ) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<Result> {
    for (let next = this.items.next(); !next.done; next = this.items.next()) {
      const value = this.map(next.value);
      if (value !== undefined) return { value, done: false };
    }
    return { value: undefined, done: true };
  }

  return(): IteratorResult<Result> {
    this.items.return?.();
    return { value: undefined, done: true };
  }
}
