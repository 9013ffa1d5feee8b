import { invalidOption } from "../../core/options.js";
import { isWebStream } from "./kinds.js";

/** What a Node stream may say of itself. */
interface NodeStreamState {
  readableEnded?: boolean;
  readableEncoding?: BufferEncoding | null;
  destroy?(): void;
}

const taken = new WeakSet<object>();

export const alreadyRead = (): Error =>
  invalidOption("The stream or Response has been read already, and can be read only once. Give a new one, or bytes.");

/** Reads a web stream, a Node stream or any async iterable as bytes, and lets go of it when the signal aborts. */
export class ChunkReader {
  /** Whether it gave strings, whose bytes are then UTF-8 whatever anything else says. */
  gaveText = false;
  readonly #next: () => Promise<{ done?: boolean; value?: unknown }>;
  readonly #cancel: () => unknown;
  readonly #stream: NodeStreamState;
  readonly #signal: AbortSignal | undefined;
  /** Fails the read that is under way. */
  #interrupt: ((reason: unknown) => void) | undefined;
  #isClosed = false;
  readonly #onAbort = (): void => this.close(this.#signal?.reason);

  constructor(stream: ReadableStream | AsyncIterable<unknown>, signal: AbortSignal | undefined) {
    this.#stream = stream as NodeStreamState;
    if (taken.has(stream) || this.#stream.readableEnded || (isWebStream(stream) && stream.locked)) throw alreadyRead();
    taken.add(stream);
    if (isWebStream(stream)) {
      const reader = stream.getReader();
      this.#next = () => reader.read();
      this.#cancel = () => reader.cancel();
    } else {
      const iterator = stream[Symbol.asyncIterator]();
      this.#next = () => iterator.next();
      this.#cancel = () => {
        // An iterator returns only after its read. A server's request keeps its socket, so that it can be answered.
        if (this.#interrupt && !("headers" in stream)) this.#stream.destroy?.();
        return iterator.return?.();
      };
    }
    this.#signal = signal;
    signal?.addEventListener("abort", this.#onAbort);
  }

  /** The next bytes, or nothing at the end. */
  async read(): Promise<Buffer | undefined> {
    this.#signal?.throwIfAborted();
    const { done, value } = await new Promise<{ done?: boolean; value?: unknown }>((resolve, reject) => {
      this.#interrupt = reject;
      Promise.resolve(this.#next()).then(resolve, reject);
    }).finally(() => (this.#interrupt = undefined));
    if (done) return undefined;
    // A copy, since a source may fill the same buffer again.
    if (value instanceof Uint8Array) return Buffer.from(value);
    if (typeof value !== "string") throw invalidOption("A stream that is a source must give bytes or strings.");
    const encoding = this.#stream.readableEncoding ?? "utf8";
    this.gaveText ||= encoding === "utf8";
    return Buffer.from(value, encoding);
  }

  /** A read that is under way fails with `reason`. */
  close(reason?: unknown): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#signal?.removeEventListener("abort", this.#onAbort);
    Promise.resolve(this.#cancel()).catch(() => {});
    this.#interrupt?.(reason);
  }
}
