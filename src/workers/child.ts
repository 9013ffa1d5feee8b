/** A worker process: it parses the files that its parent sends, one at a time. */
import { readFileSync } from "node:fs";
import { Blob, type OpenOptions } from "../blob/blob.js";
import { fileError, SMALL_FILE_BYTES } from "../blob/file.js";
import type { Context } from "../core/context.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { parseBlob } from "../parsers/routing/parse-blob.js";
import { Outbox } from "./outbox.js";
import { buildParser } from "./parser-module.js";
import { type BlobFacts, type FromWorker, fromWire, type Setup, type ToWorker, toWire } from "./protocol.js";
import { startWatchdog } from "./watchdog.js";

type Chunk = Extract<ToWorker, { type: "chunk" }>;

// A failure to send means that the parent has gone, and the disconnect follows.
const onSendFailure = (): void => {};
const send = (message: FromWorker): void => void process.send?.(message, undefined, undefined, onSendFailure);

const watchdog = startWatchdog();
const pulls = new Map<number, (chunk: Chunk) => void>();
let streams = 0;
let outbox: Outbox | undefined;
let ready: { parser: BlobParser; setup: Setup } | undefined;

process.on("message", (message: ToWorker) => {
  if (message.type === "setup") void prepare(message.setup);
  else if (message.type === "parse") void parse(message.facts, message.data);
  else if (message.type === "credit") outbox?.credit();
  else pulls.get(message.stream)?.(message);
});

async function prepare(setup: Setup): Promise<void> {
  try {
    ready = { parser: await buildParser(setup.recipe, setup.modulePath), setup };
    if (setup.maxMemoryMb) watchdog.limitGrowth(setup.maxMemoryMb);
    send({ type: "ready" });
  } catch (error) {
    send({ type: "ready", error: toWire(error) });
  }
}

async function parse(facts: BlobFacts, data: Uint8Array | undefined): Promise<void> {
  if (!ready) throw new Error("A file came before the worker was set up.");
  const { parser, setup } = ready;
  const box = new Outbox(send);
  outbox = box;
  const parsedAs = new Set<string>();
  const context: Context = {
    limits: setup.limits,
    structure: setup.structure,
    signal: new AbortController().signal,
    warn: (warning) => box.add({ warning }),
    fail: (error) => box.add({ failure: toWire(error) }),
    parsedAs: (name) => parsedAs.add(name),
  };
  let error: unknown;
  let failed = false;
  try {
    for await (const document of parseBlob(toBlob(facts, data), parser, context, setup.metadata)) {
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
