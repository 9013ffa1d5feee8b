import {
  formatOfCode,
  LEVELS,
  type LevelOverride,
  type ListLevel,
  labelOfTemplate,
  overriddenList,
  type WordList,
} from "../../kit/word/lists.js";
import { countedText, type Fib } from "./fib.js";

const BYTES = { definition: 28, level: 28, list: 16 };
const LEVEL_FLAG = { isLegal: 0x04, hasRestartLimit: 0x08 };
const OVERRIDE_FLAG = { start: 0x10, level: 0x20 };

/** The lists of a DOC file. A paragraph's number for its list counts from 1. */
export function readLists(fib: Fib): (WordList | undefined)[] {
  const table = fib.table("listOverrides");
  if (table.length === 0) return [];
  const definitions = readDefinitions(fib.table("lists", true));
  const count = table.readUInt32LE(0);
  const lists: (WordList | undefined)[] = [undefined];
  let at = 4 + count * BYTES.list;
  for (let index = 0; index < count; index++) {
    const overrides: LevelOverride[] = [];
    at += 4;
    for (let left = table.readUInt8(4 + index * BYTES.list + 12); left > 0; left--) {
      const flags = table.readUInt8(at + 4);
      const start = table.readInt32LE(at);
      let level: ListLevel | undefined;
      at += 8;
      if (flags & OVERRIDE_FLAG.level) [level, at] = readLevel(table, at, flags & 15);
      overrides[flags & 15] = { level, start: flags & OVERRIDE_FLAG.start ? (level?.start ?? start) : undefined };
    }
    const definition = definitions.get(table.readUInt32LE(4 + index * BYTES.list));
    lists.push(definition && overriddenList(definition, overrides));
  }
  return lists;
}

/** The levels of all the definitions follow the table. */
function readDefinitions(table: Buffer): Map<number, WordList> {
  const definitions = new Map<number, WordList>();
  const count = table.length === 0 ? 0 : table.readUInt16LE(0);
  let at = 2 + count * BYTES.definition;
  for (let index = 0; index < count; index++) {
    const start = 2 + index * BYTES.definition;
    const levels = Array.from({ length: table.readUInt8(start + 26) & 1 ? 1 : LEVELS }, (_, depth) => {
      const [level, end] = readLevel(table, at, depth);
      at = end;
      return level;
    });
    definitions.set(table.readUInt32LE(start), { levels, counters: [], restarts: new Set() });
  }
  return definitions;
}

function readLevel(table: Buffer, at: number, depth: number): [level: ListLevel, end: number] {
  const flags = table.readUInt8(at + 5);
  const [template, end] = countedText(table, at + BYTES.level + table.readUInt8(at + 24) + table.readUInt8(at + 25));
  const level = {
    format: formatOfCode(table.readUInt8(at + 4)),
    label: labelOfTemplate(template),
    start: table.readInt32LE(at),
    restartsBelow: flags & LEVEL_FLAG.hasRestartLimit ? table.readUInt8(at + 26) : depth,
    isLegal: (flags & LEVEL_FLAG.isLegal) !== 0,
  };
  return [level, end];
}
