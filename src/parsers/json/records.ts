import type { Context } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { limitOf } from "../../core/limits.js";
import type { JsonCursor } from "./cursor.js";
import { withoutLastCommas } from "./leniency.js";
import { childPointer } from "./survey.js";
import { parseExactly } from "./values.js";

/** Records' texts come in batches, because a promise for each costs more than parsing it. Each is read as it is used. */
export interface JsonBatch {
  texts: Iterable<string>;
  /** The name of the field that its one record is. */
  key?: string;
  /** Whether its one record is a value at the top of the file. */
  isTop?: boolean;
}

type Batches = AsyncGenerator<JsonBatch>;

/** Where the records are. */
interface JsonTarget {
  pointer: string;
  /** Whether its last step stands for every field. */
  isKeyed: boolean;
  onSkip?(pointer: string, length: number): void;
}

/** How many of the fields that are there an error names. */
const MAX_NAMED = 20;

/** Judges by the content, because JSON Lines is often saved as .json, and the other way round. */
export function isJsonLines(sample: string, mimeType: string | undefined): boolean {
  const text = sample.trim();
  const first = (text.split(/[\r\n]/, 1)[0] ?? "").trimEnd();
  const isNamedSo = mimeType === "application/jsonl";
  if (isJson(withoutLastCommas(first))) return first.length < text.length || (isNamedSo && !/^\[\s*\{/.test(first));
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

/** The text of each line that is not blank. One that is too long is reported, and comes as `""` to keep its number. */
export async function* readLines(cursor: JsonCursor, context: Context): Batches {
  const passOver = async (error: unknown): Promise<string> => {
    if (!(error instanceof DocsluiceError) || limitOf(error) !== "maxRecordBytes") throw error;
    context.fail(error);
    await cursor.skipLine();
    return "";
  };
  while ((await cursor.peek()) !== undefined)
    yield { texts: cursor.linesFrom(await cursor.readLine().catch(passOver)) };
}

/** For each top-level value, the text of the value at the pointer, or of each element if that is an array. */
export async function* readValues(cursor: JsonCursor, target: JsonTarget): Batches {
  const path = target.pointer
    .split("/")
    .slice(1, target.isKeyed ? -1 : undefined)
    .map((name) => name.replaceAll("~1", "/").replaceAll("~0", "~"));
  while ((await cursor.peek()) !== undefined) yield* readAtPath(cursor, path, "", target);
}

async function* readRecords(cursor: JsonCursor, isKeyed: boolean, isTop: boolean): Batches {
  const opener = await cursor.peek();
  if (opener === "[") {
    for (let more = await cursor.enter("]"); more; more = await cursor.advance("]")) {
      yield { texts: cursor.elementsFrom(await cursor.readValue()) };
    }
  } else if (opener === "{" && isKeyed) {
    for (let more = await cursor.enter("}"); more; more = await cursor.advance("}")) {
      yield { key: await cursor.readKey(), texts: [await cursor.readValue()] };
    }
  } else yield { texts: [await cursor.readValue()], isTop };
}

/** Streams what is at the path and passes over the rest, which is never held in memory. */
async function* readAtPath(cursor: JsonCursor, [wanted, ...rest]: string[], here: string, target: JsonTarget): Batches {
  if (wanted === undefined) return yield* readRecords(cursor, target.isKeyed, here === "");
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
        yield* readAtPath(cursor, rest, childPointer(here, name), target);
      } else {
        if (namesSeen.length < MAX_NAMED) namesSeen.push(name);
        const length = await cursor.skipValue();
        target.onSkip?.(childPointer(here, name), length);
      }
    }
  }
  if (found) return;
  const detail = `has nothing at the pointer ${target.pointer}: where "${wanted}" should be, it has ${namesSeen.join(", ") || "no fields"}.`;
  throw new DocsluiceError("INVALID_OPTION", detail, { source: cursor.source });
}
