import { DocsluiceError } from "../../core/errors.js";
import type { JsonCursor } from "./cursor.js";
import { parseExactly } from "./values.js";

/** The records' texts in batches, because a promise for each costs more than parsing it. Each is read as it is used. */
type Batches = AsyncGenerator<Iterable<string>>;

/** Judges by the content, because JSON Lines is often saved as .json, and the other way round. */
export function isJsonLines(sample: string, mimeType: string | undefined): boolean {
  const text = sample.trim();
  const first = (text.split(/[\r\n]/, 1)[0] ?? "").trimEnd();
  const isNamedSo = mimeType === "application/jsonl";
  if (isJson(first)) return first.length < text.length || (isNamedSo && !/^\[\s*\{/.test(first));
  return isNamedSo && !/^(?:\{|\[.*)$/.test(first);
}

function isJson(text: string): boolean {
  try {
    parseExactly(text);
    return true;
  } catch {
    return false;
  }
}

/** The text of each line that is not blank. */
export async function* readLines(cursor: JsonCursor): Batches {
  while ((await cursor.peek()) !== undefined) yield cursor.linesFrom(await cursor.readLine());
}

/** For each top-level value, the text of the value at `pointer`, or of each element if that is an array. */
export async function* readValues(cursor: JsonCursor, pointer = ""): Batches {
  const path = pointer
    .split("/")
    .slice(1)
    .map((name) => name.replaceAll("~1", "/").replaceAll("~0", "~"));
  while ((await cursor.peek()) !== undefined)
    yield* path.length > 0 ? descend(cursor, path, pointer) : readRecords(cursor);
}

async function* readRecords(cursor: JsonCursor): Batches {
  if ((await cursor.peek()) !== "[") return yield [await cursor.readValue()];
  for (let more = await cursor.enter("]"); more; more = await cursor.advance("]")) {
    yield cursor.elementsFrom(await cursor.readValue());
  }
}

/** Streams what is at `path` and passes over the rest, which is never held in memory. */
async function* descend(cursor: JsonCursor, [wanted, ...rest]: string[], pointer: string): Batches {
  const opener = await cursor.peek();
  const closer = opener === "[" ? "]" : "}";
  const namesSeen: string[] = [];
  let found = false;
  if (opener === "[" || opener === "{") {
    let index = 0;
    for (let more = await cursor.enter(closer); more; more = await cursor.advance(closer)) {
      const name = opener === "[" ? String(index++) : await cursor.readKey();
      if (name === wanted) {
        found = true;
        yield* rest.length > 0 ? descend(cursor, rest, pointer) : readRecords(cursor);
      } else {
        if (namesSeen.length < 20) namesSeen.push(name);
        await cursor.skipValue();
      }
    }
  }
  if (found) return;
  const detail = `has nothing at the pointer ${pointer}: where "${wanted}" should be, it has ${namesSeen.join(", ") || "no fields"}.`;
  throw new DocsluiceError("INVALID_OPTION", detail, { source: cursor.source });
}
