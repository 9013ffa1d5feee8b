import { setMaxListeners } from "node:events";
import type { Channel, ChannelModel, ConfirmChannel, ConsumeMessage, Options } from "amqplib";
import { emitWarning, type Warning, warning } from "../core/context.js";
import { DocsluiceError, messageOf } from "../core/errors.js";
import { waitToRetry } from "../core/retry.js";
import { type BrokerAddress, CONNECT_TIMEOUT_MS, closeConnection, resolveBroker, toBrokerError } from "./connection.js";
import type { BrokerOptions } from "./options.js";

/** A broker that has never answered is given up after some seconds, since the address may be wrong. */
const FIRST_CONNECTION_TRIES = 6;

/**
 * One connection that consumes and one that publishes, since a broker that is short of memory or disk stops reading
 * from whatever publishes, acknowledgements included. It is over as soon as either closes.
 */
export class Session {
  readonly #ending = new AbortController();
  readonly #fullQueues = new Set<string>();

  private constructor(
    private readonly consuming: ChannelModel,
    /** For all but publishing. */
    readonly channel: Channel,
    private readonly publishing: ChannelModel,
    private readonly publisher: ConfirmChannel,
    readonly broker: string,
    private readonly onWarning: (warning: Warning) => void,
  ) {
    setMaxListeners(0, this.#ending.signal);
    for (const emitter of [consuming, channel, publishing, publisher]) {
      emitter.on("error", (error: unknown) => this.end(messageOf(error)));
      emitter.on("close", (error?: unknown) => this.end(error ? messageOf(error) : "the connection closed"));
    }
    // The broker confirms even what it could not route. Declaring the queues again mends that.
    publisher.on("return", ({ fields }: ConsumeMessage) => this.end(`the queue ${fields.routingKey} has gone`));
    publishing.on("blocked", (reason: string) => this.warn("NETWORK", `takes no messages for now: ${reason}.`));
  }

  static async open(address: BrokerAddress, onWarning: (warning: Warning) => void): Promise<Session> {
    const consuming = await address.connect();
    let publishing: ChannelModel | undefined;
    try {
      publishing = await address.connect();
      const [channel, publisher] = await Promise.all([consuming.createChannel(), publishing.createConfirmChannel()]);
      return new Session(consuming, channel, publishing, publisher, address.name, onWarning);
    } catch (error) {
      await Promise.all([closeConnection(consuming), publishing && closeConnection(publishing)]);
      throw error;
    }
  }

  /** Aborts, with a `NETWORK` error, when the session is over. */
  get ended(): AbortSignal {
    return this.#ending.signal;
  }

  get majorVersion(): number {
    return Number.parseInt(String(this.consuming.connection.serverProperties.version), 10);
  }

  end(why: string): void {
    this.#ending.abort(new DocsluiceError("NETWORK", why, { source: this.broker }));
  }

  warn(code: string, detail: string): void {
    this.onWarning(warning(code, this.broker, detail));
  }

  /** Asks on a channel of its own, since a refusal closes the channel. Resolves to the refusal's code, if any. */
  async refusalOf(ask: (channel: Channel) => Promise<unknown>): Promise<number | undefined> {
    const channel = await this.consuming.createChannel();
    channel.on("error", () => {});
    try {
      await ask(channel);
      await channel.close();
      return undefined;
    } catch (error) {
      const { code } = error as { code?: unknown };
      if (typeof code !== "number") this.end(messageOf(error));
      this.ended.throwIfAborted();
      return code as number;
    }
  }

  /** Resolves once the broker has stored the message, for which it waits while the queue is full. */
  async publish(queue: string, body: Buffer, options: Options.Publish = {}): Promise<void> {
    for (let refusals = 1; !(await this.#offer(queue, body, options)); refusals++) {
      // A channel that closes fails its messages too, a moment before it says so.
      await waitToRetry(refusals, undefined, this.ended);
      if (this.#fullQueues.has(queue)) continue;
      this.#fullQueues.add(queue);
      const detail = `the queue ${queue} refuses messages, as it does when it is full. Waiting for room: start more consumers, or raise its max-length.`;
      this.warn("LIMIT_EXCEEDED", detail);
    }
  }

  #offer(queue: string, body: Buffer, options: Options.Publish): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const properties = { persistent: true, mandatory: true, contentType: "application/json", ...options };
      this.publisher.sendToQueue(queue, body, properties, (error: unknown) =>
        this.ended.aborted ? reject(this.ended.reason) : resolve(!error),
      );
    });
  }

  /** Resolves to a function that stops the deliveries. */
  async consume(
    queue: string,
    prefetch: number,
    take: (message: ConsumeMessage) => void,
  ): Promise<() => Promise<unknown>> {
    await this.channel.prefetch(prefetch);
    const { consumerTag } = await this.channel.consume(queue, (message) =>
      message ? take(message) : this.end(`the queue ${queue} was deleted, or took its messages back`),
    );
    return () => this.channel.cancel(consumerTag);
  }

  /** Whatever has not been acknowledged goes back to its queue. */
  async close(): Promise<void> {
    this.end("the session was closed");
    await Promise.all([closeConnection(this.consuming, this.channel), closeConnection(this.publishing)]);
  }
}

/**
 * Runs `work` on a session, and again on a new one each time that the broker is lost. amqplib's own recovery
 * misses a channel that closes alone, as one does at `consumer_timeout`.
 */
export async function withSessions<Result>(
  options: BrokerOptions,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const { signal, onWarning = emitWarning } = options;
  const address = await resolveBroker(options);
  let hasConnected = false;
  for (let failures = 1; ; failures++) {
    signal?.throwIfAborted();
    let session: Session | undefined;
    const started = Date.now();
    try {
      session = await Session.open(address, onWarning);
      hasConnected = true;
      return await work(session);
    } catch (thrown) {
      signal?.throwIfAborted();
      if (session && !session.ended.aborted) throw thrown;
      const error = toBrokerError(session ? session.ended.reason : thrown, address.name);
      if (error.code !== "NETWORK" || (!hasConnected && failures === FIRST_CONNECTION_TRIES)) throw error;
      if (session && Date.now() - started > CONNECT_TIMEOUT_MS) failures = 1;
      if (hasConnected)
        onWarning({ code: error.code, source: address.name, message: `${error.message} Trying again.` });
    } finally {
      await session?.close();
    }
    await waitToRetry(failures, undefined, signal);
  }
}

/** Resolves when either signal aborts. */
export function untilAborted(...signals: (AbortSignal | undefined)[]): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      for (const signal of signals) signal?.removeEventListener("abort", done);
      resolve();
    };
    for (const signal of signals) signal?.addEventListener("abort", done);
    if (signals.some((signal) => signal?.aborted)) done();
  });
}

/** Rejects when the caller aborts. Confirms never come under an alarm, so an abort must not wait for them. */
export function abortOf(session: Session, signal: AbortSignal | undefined): Promise<never> {
  const aborted = untilAborted(session.ended, signal).then(() =>
    signal?.aborted ? Promise.reject(signal.reason) : new Promise<never>(() => {}),
  );
  aborted.catch(() => {});
  return aborted;
}
