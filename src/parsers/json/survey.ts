/** A list of values, or an object of like objects under their ids, inside a wrapper. */
interface RecordList {
  /** It ends in `/*` for records under their ids. */
  pointer: string;
  isKeyed: boolean;
  count: number;
  length: number;
  areObjects: boolean;
}

interface JsonSurvey {
  /** The longest first. None, unless together they are most of the text. */
  lists: RecordList[];
  /** The pointers of the fields that are really named `*`. */
  starred: string[];
}

/** Fewer objects than this are alike by chance, as a sender and a receiver are. */
const MIN_KEYED_RECORDS = 3;
/** The share of an object's members that must start with the same field for them to be records. */
const ALIKE_SHARE = 0.8;
/** Records lie no deeper than this, even in an answer of GraphQL. */
const MAX_WRAPPERS = 12;

interface Container {
  pointer: string;
  start: number;
  isArray: boolean;
  /** Whether only objects are around it, so that it is not a part of one record. */
  isWrapped: boolean;
  commas: number;
  objects: number;
  key: string | undefined;
  firstKey?: string;
  /** How many of its members start with each field. */
  firstKeys?: Map<string, number>;
  lists: RecordList[];
}

/** Looks for the records in the object that a text starts with. The text may be cut short, and is not checked. */
export function surveyWrapper(text: string): JsonSurvey {
  const open: Container[] = [];
  const starred: string[] = [];
  const signs = /["[\]{},]/g;
  let lists: RecordList[] = [];
  let end = 0;
  const close = (): void => {
    const container = open.pop() as Container;
    const parent = open.at(-1);
    if (parent?.isWrapped && container.firstKey !== undefined) {
      parent.firstKeys ??= new Map();
      parent.firstKeys.set(container.firstKey, (parent.firstKeys.get(container.firstKey) ?? 0) + 1);
    }
    if (!container.isWrapped) return;
    if (parent) for (const list of listsOf(container, text, end)) parent.lists.push(list);
    else lists = listsOf(container, text, end);
  };
  if (!/^\s*\{/.test(text)) return { lists, starred };
  do {
    const found = signs.exec(text);
    end = found ? signs.lastIndex : text.length;
    const sign = found?.[0];
    const top = open.at(-1);
    if (sign === "{" || sign === "[") open.push(enter(top, sign, end, open.length));
    else if (top && sign === ",") [top.commas, top.key] = [top.commas + 1, undefined];
    else if (top && sign === '"') {
      signs.lastIndex = stringEnd(text, end);
      if (top.isArray || top.key !== undefined) continue;
      top.key = text.slice(end - 1, signs.lastIndex);
      top.firstKey ??= top.key;
      if (top.isWrapped && top.key === '"*"') starred.push(`${top.pointer}/*`);
    } else if (sign) close();
    else while (open.length > 0) close();
  } while (open.length > 0);
  const isMost = lists.reduce((sum, { length }) => sum + length, 0) * 2 > end;
  return { lists: isMost ? lists.sort((a, b) => b.length - a.length) : [], starred };
}

function enter(parent: Container | undefined, sign: string, start: number, depth: number): Container {
  if (parent && sign === "{") parent.objects++;
  const isWrapped = !parent || (parent.isWrapped && !parent.isArray && depth < MAX_WRAPPERS);
  const pointer = parent && isWrapped ? childPointer(parent.pointer, decodeKey(parent.key ?? "")) : "";
  return { pointer, start, isArray: sign === "[", isWrapped, commas: 0, objects: 0, key: undefined, lists: [] };
}

/** The container itself if it holds records, or else the lists within it. */
function listsOf(container: Container, text: string, end: number): RecordList[] {
  const { pointer, start, isArray, commas, objects, firstKeys, lists } = container;
  const count = objects || commas + 1;
  const list = { pointer, isKeyed: !isArray, count, length: end - start, areObjects: objects > 0 };
  if (isArray) return /^\s*\]?$/.test(text.slice(start, end)) ? [] : [list];
  const alike = [...(firstKeys?.values() ?? [])].reduce((most, uses) => Math.max(most, uses), 0);
  const isKeyed = alike >= MIN_KEYED_RECORDS && alike >= (commas + 1) * ALIKE_SHARE;
  return isKeyed ? [{ ...list, pointer: `${pointer}/*` }] : lists;
}

function stringEnd(text: string, from: number): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === "\\") at++;
    else if (text[at] === '"') return at + 1;
  }
  return text.length;
}

function decodeKey(key: string): string {
  try {
    return JSON.parse(key);
  } catch {
    return key;
  }
}

export const childPointer = (pointer: string, name: string): string =>
  `${pointer}/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`;
