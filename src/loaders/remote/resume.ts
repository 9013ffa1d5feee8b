import { createHash, type Hash } from "node:crypto";
import { DocsluiceError } from "../../core/errors.js";
import { Attempt, type RemoteRequest, waitOrGiveUp } from "./attempts.js";
import { Refusal } from "./failures.js";
import type { Download, ObjectFacts, OpenRange } from "./store.js";

/** What a server answers when the version asked for is gone, or has become shorter. */
const REPLACED_STATUSES = [404, 410, 412, 416];

/** Reads one object's stored bytes through cuts and stalls. All that it gives out comes from one version. */
export class ResumingReader {
  /** The response that the first byte came from. Until then the object may be any version. */
  pinned?: ObjectFacts;

  /** `listed` is what the listing said. A version in a response must be one that proves the bytes equal. */
  constructor(
    private readonly open: OpenRange,
    private readonly listed: ObjectFacts,
  ) {}

  async *read(start: number, end: number, remoteRequest: RemoteRequest): AsyncGenerator<Uint8Array> {
    let position = start;
    /** Without a version, a new try starts over, and what it repeats is compared with this. */
    let given: Hash | undefined;
    for (let failures = 0; position < Math.min(end, this.pinned?.size ?? Infinity); ) {
      const attempt = new Attempt(remoteRequest);
      let complete = false;
      try {
        const download = await attempt.wait(this.#request(given ? start : position, end, attempt));
        const size = this.#accept(download, start > 0 || end < Infinity);
        if (download.start > (given ? start : position)) throw new Error("the server sent another range than asked");
        const repeat = given && new RepeatCheck(given, start, position);
        const chunks = download.body[Symbol.asyncIterator]();
        let at = download.start;
        for (let next = await attempt.wait(chunks.next()); !next.done; next = await attempt.wait(chunks.next())) {
          if (repeat && !repeat.matches(next.value, at)) throw changed();
          const fresh = next.value.subarray(position - at, end - at);
          at += next.value.length;
          if (fresh.length > 0) {
            this.pinned ??= factsOf(download, size);
            if (!this.pinned.version) given = (given ?? createHash("sha256")).update(fresh);
            position += fresh.length;
            failures = 0;
            yield fresh;
          }
          if (at > end) return;
        }
        // A connection that is closed cleanly looks like the end, unless the length says otherwise.
        if (size !== undefined && at < Math.min(size, end)) throw new Error(`the body ended at byte ${at} of ${size}`);
        if (at < position) throw changed();
        complete = true;
        return;
      } catch (failure) {
        attempt.end(false);
        const status = failure instanceof Refusal ? failure.status : 0;
        if (this.pinned && REPLACED_STATUSES.includes(status)) await waitOrGiveUp(changed(failure), 1, remoteRequest);
        else if (status === 416 && start >= (this.listed.size ?? 0)) return;
        else await waitOrGiveUp(status === 416 ? changed(failure) : failure, ++failures, remoteRequest);
      } finally {
        attempt.end(complete);
      }
    }
  }

  #request(start: number, end: number, attempt: Attempt): Promise<Download> {
    return this.open({ start, end: end === Infinity ? undefined : end, version: this.pinned?.version }, attempt);
  }

  /** Refuses a response from another version, since not every server heeds the condition. Gives the object's size. */
  #accept(download: Download, isRange: boolean): number | undefined {
    const { pinned, listed } = this;
    const differs = <Value>(a?: Value, b?: Value): boolean => a !== undefined && b !== undefined && a !== b;
    if (pinned?.version && pinned.version !== download.version) throw changed();
    // A range was worked out from the listed size.
    if (differs((pinned ?? (isRange ? listed : {})).size, download.size)) throw changed();
    const isAsListed = download.version !== undefined && download.version === listed.version;
    return download.size ?? pinned?.size ?? (isAsListed ? listed.size : undefined);
  }
}

/** Whether the bytes from `start` up to `end` of a new response are those that were given out before. */
class RepeatCheck {
  readonly #expected: string;
  readonly #repeated = createHash("sha256");

  constructor(
    given: Hash,
    private readonly start: number,
    private readonly end: number,
  ) {
    this.#expected = given.copy().digest("hex");
  }

  /** False as soon as they prove not to be. `at` is where the chunk starts. */
  matches(chunk: Uint8Array, at: number): boolean {
    if (at >= this.end) return true;
    this.#repeated.update(chunk.subarray(Math.max(0, this.start - at), this.end - at));
    return at + chunk.length < this.end || this.#repeated.digest("hex") === this.#expected;
  }
}

function factsOf({ version, contentType, contentEncoding }: Download, size: number | undefined): ObjectFacts {
  return { size, version, contentType, contentEncoding };
}

function changed(cause?: unknown): DocsluiceError {
  return new DocsluiceError("SOURCE_CHANGED", "was replaced or removed while it was being read. Load it again.", {
    cause,
  });
}
