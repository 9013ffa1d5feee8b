import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { ChannelModel, ConfirmChannel, ConsumeMessage, Options } from "amqplib";
import { emitWarning, warning } from "../core/context.js";
import { codeOf, DocsluiceError, detailOf, messageOf } from "../core/errors.js";
import { needs } from "../core/optional.js";
import { waitToRetry } from "../core/retry.js";
import { type BrokerOptions, brokerUrl } from "./options.js";

const CONNECT_TIMEOUT_MS = 10_000;
const CLOSE_TIMEOUT_MS = 2000;
/** A broker that has never answered is given up after some seconds, since the address may be wrong. */
const FIRST_CONNECTION_TRIES = 6;
const PRECONDITION_FAILED = 406;

export type QueueArguments = Record<string, string | number>;

/** One connection with one confirm channel. It is over as soon as either closes. */
export class Session {
  readonly #ending = new AbortController();

  private constructor(
    private readonly connection: ChannelModel,
    readonly channel: ConfirmChannel,
    readonly broker: string,
    private readonly warn: NonNullable<BrokerOptions["onWarning"]>,
  ) {
    setMaxListeners(0, this.#ending.signal);
    for (const emitter of [connection, channel]) {
      emitter.on("error", (error: unknown) => this.end(messageOf(error)));
      emitter.on("close", (error?: unknown) => this.end(error ? messageOf(error) : "the connection closed"));
    }
    // The broker confirms even what it could not route. Declaring the queues again mends that.
    channel.on("return", ({ fields }: ConsumeMessage) => this.end(`the queue ${fields.routingKey} has gone`));
    connection.on("blocked", (reason: string) =>
      warn(warning("NETWORK", broker, `takes no messages for now: ${reason}.`)),
    );
  }

  static async open(url: URL, broker: string, warn: NonNullable<BrokerOptions["onWarning"]>): Promise<Session> {
    const { connect } = await import("amqplib").catch(needs("amqplib", "The queue"));
    const connection = await connect(url.href, { timeout: CONNECT_TIMEOUT_MS, noDelay: true });
    connection.on("error", () => {});
    return new Session(connection, await connection.createConfirmChannel(), broker, warn);
  }

  /** Aborts, with a `NETWORK` error, when the session is over. */
  get ended(): AbortSignal {
    return this.#ending.signal;
  }

  end(why: string): void {
    this.#ending.abort(new DocsluiceError("NETWORK", why, { source: this.broker }));
  }

  /** Makes a durable quorum queue. One that exists with other settings is used as it is. */
  async declare(queue: string, settings: QueueArguments = {}): Promise<void> {
    // A refusal closes the channel that asked.
    const channel = await this.connection.createChannel();
    channel.on("error", () => {});
    try {
      await channel.assertQueue(queue, { durable: true, arguments: { "x-queue-type": "quorum", ...settings } });
      await channel.close();
    } catch (error) {
      if ((error as { code?: unknown }).code !== PRECONDITION_FAILED) this.end(messageOf(error));
      this.ended.throwIfAborted();
      const detail = `the queue ${queue} exists with other settings and is used as it is. Only a quorum queue counts deliveries.`;
      this.warn(warning("QUEUE_DIFFERS", this.broker, detail));
    }
  }

  /** Resolves once the broker has stored the message. */
  publish(queue: string, body: Buffer, options: Options.Publish = {}): Promise<void> {
    return new Promise((resolve, reject) => {
      const properties = { persistent: true, mandatory: true, contentType: "application/json", ...options };
      this.channel.sendToQueue(queue, body, properties, (error: unknown) => {
        if (error) this.end(`a message was not stored (${messageOf(error)})`);
        if (this.ended.aborted) reject(this.ended.reason);
        else resolve();
      });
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
      message ? take(message) : this.end(`the queue ${queue} was deleted`),
    );
    return () => this.channel.cancel(consumerTag);
  }

  /** Whatever has not been acknowledged goes back to its queue. */
  async close(): Promise<void> {
    this.end("the session was closed");
    // The channel goes first, so that its last acknowledgements are not overtaken.
    const closing = this.channel
      .close()
      .catch(() => {})
      .then(() => this.connection.close())
      .catch(() => {});
    await Promise.race([closing, sleep(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
    // A broker under an alarm reads nothing, and its socket would keep the program alive.
    (this.connection.connection as { stream?: { destroy(): void } }).stream?.destroy();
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
  const url = brokerUrl(options);
  const broker = `${url.protocol}//${url.host}${url.pathname}`;
  let hasConnected = false;
  for (let failures = 1; ; failures++) {
    signal?.throwIfAborted();
    let session: Session | undefined;
    const started = Date.now();
    try {
      session = await Session.open(url, broker, onWarning);
      hasConnected = true;
      return await work(session);
    } catch (thrown) {
      signal?.throwIfAborted();
      if (session && !session.ended.aborted) throw thrown;
      const error = toBrokerError(session ? session.ended.reason : thrown, broker);
      if (error.code !== "NETWORK" || (!hasConnected && failures === FIRST_CONNECTION_TRIES)) throw error;
      if (session && Date.now() - started > CONNECT_TIMEOUT_MS) failures = 1;
      if (hasConnected) onWarning({ code: error.code, source: broker, message: `${error.message} Trying again.` });
    } finally {
      await session?.close();
    }
    await waitToRetry(failures, undefined, signal);
  }
}

function toBrokerError(cause: unknown, broker: string): DocsluiceError {
  if (cause instanceof DocsluiceError && cause.code !== "NETWORK") return cause;
  const why = cause instanceof DocsluiceError ? detailOf(cause) : messageOf(cause) || codeOf(cause);
  return /ACCESS.REFUSED|NOT.ALLOWED|Expected ConnectionOpenOk/.test(why ?? "")
    ? new DocsluiceError("ACCESS_DENIED", `the broker refused (${why}). Check the user, password and virtual host.`, {
        source: broker,
      })
    : new DocsluiceError("NETWORK", `the broker cannot be reached (${why}).`, { source: broker, cause });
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
