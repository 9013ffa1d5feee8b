/** A worker process: it parses the files that its parent sends, one at a time. */
import { readFileSync } from "node:fs";
import { Blob, type OpenOptions } from "../blob/blob.js";
import { fileError, SMALL_FILE_BYTES } from "../blob/file.js";
import type { Context, PageRequest } from "../core/context.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { formatNamed } from "../parsers/formats.js";
import { parseBlob } from "../parsers/routing/parse-blob.js";
import { type Describe, withDescribe } from "./describe.js";
import { Outbox } from "./outbox.js";
import { importParsers, type ModuleParsers, parserWith } from "./parser-module.js";
import {
  type BlobFacts,
  type FromWorker,
  fromWire,
  type ParseSettings,
  type Setup,
  type ToWorker,
  toWire,
} from "./protocol.js";
import { startWatchdog } from "./watchdog.js";

type Chunk = Extract<ToWorker, { type: "chunk" }>;

// A failure to send means that the parent has gone, and the disconnect follows.
const onSendFailure = (): void => {};
const send = (message: FromWorker): void => void process.send?.(message, undefined, undefined, onSendFailure);

const watchdog = startWatchdog();
const pulls = new Map<number, (chunk: Chunk) => void>();
const descriptions = new Map<number, (answer: Extract<ToWorker, { type: "described" }>) => void>();
const loans = new Map<number, (pages: Uint8Array | undefined) => void>();
let streams = 0;
let questions = 0;
let outbox: Outbox | undefined;
let fromModule: ModuleParsers = {};
let current: { settings: ParseSettings; parser?: BlobParser } | undefined;

process.on("message", (message: ToWorker) => {
  if (message.type === "setup") void prepare(message.setup);
  else if (message.type === "parse") void parse(message);
  else if (message.type === "credit") outbox?.credit();
  else if (message.type === "described") descriptions.get(message.id)?.(message);
  else if (message.type === "lent") loans.get(message.id)?.(message.data);
  else pulls.get(message.stream)?.(message);
});

async function prepare(setup: Setup): Promise<void> {
  try {
    if (setup.modulePath !== undefined) fromModule = await importParsers(setup.modulePath);
    // A route that is wrong in itself is no one file's fault.
    parserWith({}, fromModule);
    await Promise.allSettled(setup.preload?.map((name) => formatNamed(name)?.load()) ?? []);
    if (setup.maxMemoryMb) watchdog.limitGrowth(setup.maxMemoryMb);
    send({ type: "ready" });
  } catch (error) {
    send({ type: "ready", error: toWire(error) });
  }
}

async function parse({ facts, data, settings, lends }: Extract<ToWorker, { type: "parse" }>): Promise<void> {
  if (settings) current = { settings };
  if (!current) throw new Error("A file came without settings.");
  const { recipe, wholeFiles, limits, structure, metadata, describes } = current.settings;
  const box = new Outbox(send);
  outbox = box;
  if (lends) return box.flush({ parsedAs: [], lent: await lend(facts, data, lends), worn: watchdog.isWorn() });
  const parsedAs = new Set<string>();
  const context: Context = {
    limits,
    structure,
    signal: new AbortController().signal,
    warn: (warning) => box.add({ warning }),
    fail: (error) => box.add({ failure: toWire(error) }),
    parsedAs: (name) => parsedAs.add(name),
    borrow,
  };
  let error: unknown;
  let failed = false;
  try {
    current.parser ??= parserWith(describes ? withDescribe(recipe, describeInParent) : recipe, fromModule, wholeFiles);
    for await (const document of parseBlob(toBlob(facts, data), current.parser, context, metadata)) {
      box.add(document);
      if (box.isDue) await box.flush();
    }
  } catch (thrown) {
    error = thrown;
    failed = true;
  }
  await box.flush({ error: failed ? toWire(error) : undefined, worn: watchdog.isWorn(), parsedAs: [...parsedAs] });
}

function toBlob(facts: BlobFacts, data: Uint8Array | undefined): Blob {
  if (data) return Blob.fromData(data, facts);
  if (!facts.local) return new Blob({ ...facts, open: readThroughParent });
  if ((facts.size ?? Infinity) > SMALL_FILE_BYTES) return Blob.fromPath(facts.source, facts);
  try {
    // A worker has nothing else to do, and with every core busy a trip through the thread pool is slow.
    return Blob.fromData(readFileSync(facts.source), facts);
  } catch (cause) {
    throw fileError(cause, facts.source);
  }
}

function borrow(request: PageRequest): Promise<Uint8Array | undefined> {
  const id = questions++;
  send({ type: "borrow", id, request });
  return new Promise<Uint8Array | undefined>((resolve) => loans.set(id, resolve)).finally(() => loans.delete(id));
}

/** What goes wrong here, the worker that asked meets for itself. */
async function lend(facts: BlobFacts, data: Uint8Array | undefined, request: PageRequest) {
  try {
    const { lendPages } = await import("../parsers/pdf/shared-pages.js");
    return await lendPages(data ?? readFileSync(facts.source), request);
  } catch {
    return undefined;
  }
}

const describeInParent: Describe = (image, about) =>
  new Promise((resolve, reject) => {
    const id = questions++;
    descriptions.set(id, ({ words = "", error }) => {
      descriptions.delete(id);
      if (error) reject(fromWire(error));
      else resolve(words);
    });
    const { open: _, ...facts } = image.init;
    send({ type: "describe", id, data: image.data as Uint8Array, facts, about });
  });

async function* readThroughParent({ start, end }: OpenOptions): AsyncGenerator<Uint8Array> {
  const stream = streams++;
  const pull = (): Promise<Chunk> =>
    new Promise((resolve) => {
      pulls.set(stream, resolve);
      send({ type: "pull", stream, start, end });
    });
  try {
    for (let next = pull(); ; ) {
      const { data, error } = await next;
      if (error) throw fromWire(error);
      if (!data) return;
      // The next chunk travels while this one is parsed.
      next = pull();
      yield data;
    }
  } finally {
    pulls.delete(stream);
    send({ type: "release", stream });
  }
}
