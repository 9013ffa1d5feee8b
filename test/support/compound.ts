export interface Tree {
  [name: string]: Buffer | Tree;
}

const END = 0xfffffffe;
const FREE = 0xffffffff;

export const numbers = (size: 1 | 2 | 4, ...values: number[]) => {
  const bytes = Buffer.alloc(values.length * size);
  for (const [at, value] of values.entries()) bytes.writeUIntLE(value, at * size, size);
  return bytes;
};

/** Lays streams out in sectors of one size, and keeps the table that chains them. */
function allocator(size: number) {
  const table: number[] = [];
  const pieces: Buffer[] = [];
  const add = (bytes: Buffer) => {
    const [first, count] = [table.length, Math.ceil(bytes.length / size)];
    for (let at = 1; at <= count; at++) table.push(at === count ? END : first + at);
    pieces.push(Buffer.concat([bytes], count * size));
    return count === 0 ? END : first;
  };
  return { table, pieces, add };
}

/** A compound file of up to 7 MB. Its allocation table comes last. */
export function compound(root: Tree) {
  const [large, small] = [allocator(512), allocator(64)];
  const entries: Buffer[] = [];
  function addEntry(name: string, content: Buffer | Tree, type = Buffer.isBuffer(content) ? 2 : 1) {
    const entry = Buffer.alloc(128).fill(0xff, 68, 80);
    const id = entries.push(entry) - 1;
    entry.writeUInt16LE(entry.write(`${name}\0`, "utf16le"), 64);
    entry.set([type, 1], 66);
    if (Buffer.isBuffer(content)) {
      entry.set(numbers(4, (content.length < 4096 ? small : large).add(content), content.length), 116);
      return id;
    }
    const names = Object.keys(content).sort(
      (a, b) => a.length - b.length || (a.toUpperCase() < b.toUpperCase() ? -1 : 1),
    );
    const ids = names.map((inner) => addEntry(inner, content[inner]!));
    for (const [at, inner] of ids.entries()) entries[inner]!.writeUInt32LE(ids[at + 1] ?? FREE, 72);
    entry.writeUInt32LE(ids[0] ?? FREE, 76);
    return id;
  }
  addEntry("Root Entry", root, 5);
  entries[0]!.set(numbers(4, large.add(Buffer.concat(small.pieces)), small.table.length * 64), 116);
  const smallTable = large.add(numbers(4, ...small.table));
  const directory = large.add(Buffer.concat(entries));
  const count = Math.ceil(large.table.length / 127);
  const tableSectors = Array.from({ length: count }, (_, at) => large.table.length + at);
  const table = Buffer.alloc(count * 512, 0xff);
  table.set(numbers(4, ...large.table, ...tableSectors.map(() => 0xfffffffd)));
  const header = Buffer.alloc(512).fill(0xff, 76);
  header.write("d0cf11e0a1b11ae1", "hex");
  header.set(numbers(2, 0x3e, 3, 0xfffe, 9, 6), 24);
  header.set(
    numbers(4, count, directory, 0, 4096, smallTable, Math.ceil(small.table.length / 128), END, 0, ...tableSectors),
    44,
  );
  return Buffer.concat([header, ...large.pieces, table]);
}
