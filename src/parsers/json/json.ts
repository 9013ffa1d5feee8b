import type { Blob } from "../../blob/blob.js";
import { TextStream } from "../../blob/text/text-stream.js";
import { type Context, warning } from "../../core/context.js";
import { type Peeked, peek } from "../../core/iterables.js";
import { LeftOut } from "../../kit/left-out.js";
import type { ReaderOutput } from "../format.js";
import { JsonCursor } from "./cursor.js";
import { OPENING_FENCE, withoutComments, withoutFence } from "./leniency.js";
import type { JsonOptions } from "./options.js";
import { JsonRecordReader } from "./record-reader.js";
import { isJsonLines, readLines, readValues } from "./records.js";
import { surveyWrapper } from "./survey.js";

/** How many characters tell JSON Lines from JSON. A file no longer than this may have comments. */
const SAMPLE_LENGTH = 64 * 1024;
/** How many characters the records are looked for in. The second size is for a file that starts with something else. */
const SURVEY_LENGTHS = [2 ** 20, 16 * 2 ** 20];
/** A list of fewer objects is as likely a part of one record. */
const MIN_WRAPPED_RECORDS = 3;

type Warn = (code: string, detail: string) => void;

export async function* parseJson(
  blob: Blob,
  context: Context,
  { json: { textField, pointer: given } = {} }: { json?: JsonOptions },
): AsyncGenerator<ReaderOutput> {
  const { source } = blob;
  const warn: Warn = (code, detail) => context.warn(warning(code, source, detail));
  const stream = new TextStream(blob, context);
  const raw = await peek(stream, SAMPLE_LENGTH);
  try {
    const text = await plainJson(raw, warn);
    const head = text.head.join("").slice(0, SAMPLE_LENGTH);
    const byLine = (!given || given === "auto") && isJsonLines(head, blob.mimeType);
    const { all, pointer, isKeyed } = await findTarget(text.all, byLine ? "" : (given ?? ""));
    let hasLastComma = false;
    const onLastComma = (line: number): void => {
      if (!hasLastComma) warn("TRAILING_COMMA", `a comma with nothing after it, near line ${line}, was passed over.`);
      hasLastComma = true;
    };
    const cursor = new JsonCursor(all, source, context.limits, onLastComma);
    const reader = new JsonRecordReader({ stream, cursor, byLine, onLastComma }, textField, context);
    const leftOut = given === "auto" ? new LeftOut() : undefined;
    const onSkip = leftOut?.add.bind(leftOut);
    let mayBeWrapper = given === undefined;
    for await (const batch of byLine ? readLines(cursor, context) : readValues(cursor, { pointer, isKeyed, onSkip })) {
      yield reader.read(batch);
      if (mayBeWrapper && batch.isTop && !(textField && reader.hasText)) warnIfWrapper([...batch.texts].join(""), warn);
      mayBeWrapper = false;
    }
    const missed = leftOut?.describe(cursor.offset);
    if (missed)
      warn(
        "RECORDS_GUESSED",
        `the records at ${pointer} were read, and ${missed} was left out. Set json.pointer to choose.`,
      );
  } finally {
    await raw.close();
  }
}

/** The text without a fence around it, and without comments. */
async function plainJson(raw: Peeked<string>, warn: Warn): Promise<Pick<Peeked<string>, "head" | "all">> {
  const isFenced = OPENING_FENCE.test(raw.head.join(""));
  if (isFenced) warn("FENCE_LEFT_OUT", "the Markdown fence around it is no JSON, and was left out.");
  const text = isFenced ? await peek(withoutFence(raw.all), SAMPLE_LENGTH) : raw;
  const bare = text.complete ? withoutComments(text.head.join("")) : undefined;
  if (bare === undefined) return text;
  warn("COMMENTS_LEFT_OUT", 'its comments are left out. To keep them, set parser: "text".');
  return { head: [bare], all: asStream(bare) };
}

async function* asStream(text: string): AsyncGenerator<string> {
  yield text;
}

/** What "auto" or a last `*` stands for in this text. */
async function findTarget(text: AsyncIterable<string>, pointer: string) {
  let all = text;
  if (pointer !== "auto" && !pointer.endsWith("/*")) return { all, pointer, isKeyed: false };
  for (const length of SURVEY_LENGTHS) {
    const sample = await peek(all, length);
    all = sample.all;
    const head = sample.head.join("").slice(0, length);
    const { lists, starred } = surveyWrapper(head);
    if (pointer !== "auto") return { all, pointer, isKeyed: !starred.includes(pointer) };
    if (lists[0]) return { all, pointer: lists[0].pointer, isKeyed: lists[0].isKeyed };
    if (sample.complete || !/^\s*\{/.test(head)) break;
  }
  return { all, pointer: "", isKeyed: false };
}

function warnIfWrapper(record: string, warn: Warn): void {
  const [list] = surveyWrapper(record).lists;
  if (!list?.areObjects || list.count < MIN_WRAPPED_RECORDS) return;
  const what = `${list.count.toLocaleString("en-US")} records at ${list.pointer}`;
  const advice = `For a document each, set json.pointer to ${JSON.stringify(list.pointer)} or "auto"; to keep it whole, to "".`;
  warn("WRAPPED_RECORDS", `was read as one document, but holds ${what}. ${advice}`);
}
