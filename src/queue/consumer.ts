import type { ConsumeMessage } from "amqplib";
import { DocsluiceError, mayPass, messageOf } from "../core/errors.js";
import { waitToRetry } from "../core/retry.js";
import { type ConsumerOptions, REPLY_PREFIX } from "./options.js";
import { type Session, untilAborted, withSessions } from "./session.js";
import { deadQueueOf, declareJobQueue, suspectQueueOf } from "./topology.js";

const MAX_MESSAGE_BYTES = 2 ** 20;
/** Tries for a fault that may pass. Each read has retries of its own below these. */
const TRIES = 3;
/** A message is given up when it has come back this often. Once or twice is a deployment or a broker's restart. */
const MAX_RETURNS = 4;
/** Where a worker holds several messages, one that has come back this often goes on alone, so that no other shares its blame. */
const SUSPECT_RETURNS = 2;
const DEFAULT_GRACE_MS = 20_000;

export interface DeliveryAttempt {
  signal: AbortSignal;
  correlationId: string | undefined;
  /** Whether another worker may have begun this job. */
  isRepeat: boolean;
  /** Whether the job will be run again if it throws this error. */
  retries(error: DocsluiceError): boolean;
}

/** What one kind of worker does with a message. */
export interface Handler<Answer> {
  queue: string;
  concurrency: number;
  /** The queue that gets every answer, beside the one that a client waits on. */
  answerQueue?: string;
  run(message: unknown, attempt: DeliveryAttempt): Promise<Answer>;
  /** The answer for a job that threw, or was given up. */
  refuse(message: unknown, error: DocsluiceError): Answer;
  /** Why the message should be kept as a dead letter, if it should. */
  deadReason(answer: Answer): string | undefined;
  /** Called once the answer is safe with the broker. */
  onAnswer?(answer: Answer, correlationId: string | undefined): void;
}

/** Takes jobs until `options.signal` aborts. A message is acknowledged only after its answer is confirmed. */
export async function consume<Answer>(handler: Handler<Answer>, options: ConsumerOptions): Promise<void> {
  try {
    await withSessions(options, (session) => new Shift(session, handler, options).work());
  } catch (error) {
    if (!options.signal?.aborted) throw error;
  }
}

/** A worker's time on one session. If that is lost, its jobs are dropped, since the broker hands them out again. */
class Shift<Answer> {
  readonly #jobs = new Set<Promise<void>>();
  /** The job that runs alone, which later ones wait for. */
  #lone: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly session: Session,
    private readonly handler: Handler<Answer>,
    private readonly options: ConsumerOptions,
  ) {}

  async work(): Promise<void> {
    const { session, handler, options } = this;
    const { queue, concurrency, answerQueue } = handler;
    await declareJobQueue(session, queue);
    if (answerQueue) await session.declare(answerQueue);
    if (concurrency > 1) await declareJobQueue(session, suspectQueueOf(queue), deadQueueOf(queue));
    const stops = [await session.consume(queue, concurrency, (message) => this.#admit(message, false))];
    if (concurrency > 1)
      stops.push(await session.consume(suspectQueueOf(queue), 1, (message) => this.#admit(message, true)));
    options.onReady?.();

    await untilAborted(session.ended, options.signal);
    const timer = setTimeout(() => session.end("the worker is stopping"), options.graceMs ?? DEFAULT_GRACE_MS);
    if (!session.ended.aborted) for (const stop of stops) stop().catch(() => {});
    await Promise.all(this.#jobs);
    clearTimeout(timer);
    session.ended.throwIfAborted();
  }

  #admit(message: ConsumeMessage, isSuspect: boolean): void {
    const job: Promise<void> = (isSuspect ? Promise.all(this.#jobs) : this.#lone)
      .then(() => this.#settle(message, isSuspect))
      .catch((error) => (this.options.signal?.aborted ? undefined : this.session.end(messageOf(error))))
      .finally(() => this.#jobs.delete(job));
    this.#jobs.add(job);
    if (isSuspect) this.#lone = job;
  }

  async #settle(message: ConsumeMessage, isSuspect: boolean): Promise<void> {
    const { session, handler } = this;
    if (session.ended.aborted || this.options.signal?.aborted) return;
    const { correlationId, replyTo, headers } = message.properties;
    const returns = Number(headers?.["x-delivery-count"] ?? 0) + (isSuspect ? SUSPECT_RETURNS : 0);
    if (!isSuspect && handler.concurrency > 1 && returns >= SUSPECT_RETURNS) {
      await session.publish(suspectQueueOf(handler.queue), message.content, { correlationId, replyTo });
      return session.channel.ack(message);
    }

    const answer = await this.#answer(message, returns);
    const body = Buffer.from(JSON.stringify(answer));
    const reason = handler.deadReason(answer);
    const asDead = { correlationId, replyTo, headers: { "x-docsluice-reason": reason?.slice(0, 2000) } };
    await Promise.all([
      handler.answerQueue && session.publish(handler.answerQueue, body, { correlationId }),
      // The client may have gone, and its queue with it.
      isReplyQueue(replyTo) && session.publish(replyTo, body, { correlationId, mandatory: false }),
      reason && session.publish(deadQueueOf(handler.queue), message.content, asDead),
    ]);
    session.channel.ack(message);
    handler.onAnswer?.(answer, correlationId);
  }

  async #answer({ content, fields, properties }: ConsumeMessage, returns: number): Promise<Answer> {
    const signal = this.session.ended;
    let message: unknown;
    for (let tries = 1; ; tries++) {
      const retries = (error: DocsluiceError): boolean => tries < TRIES && mayPass(error);
      try {
        message ??= parseMessage(content);
        if (returns >= MAX_RETURNS) {
          const detail = `The job was given up: ${returns} times a worker took it and ended without an answer.`;
          return this.handler.refuse(message, new DocsluiceError("CRASHED", detail));
        }
        const isRepeat = fields.redelivered || returns > 0;
        return await this.handler.run(message, { signal, correlationId: properties.correlationId, isRepeat, retries });
      } catch (thrown) {
        signal.throwIfAborted();
        const error =
          thrown instanceof DocsluiceError
            ? thrown
            : new DocsluiceError("CRASHED", `The job failed: ${messageOf(thrown)}`, { cause: thrown });
        if (!retries(error)) return this.handler.refuse(message, error);
        // A stopping worker hands the job back instead: the same SIGTERM may be what ended its child.
        await waitToRetry(tries + 1, undefined, this.options.signal);
      }
    }
  }
}

function parseMessage(content: Buffer): unknown {
  if (content.length > MAX_MESSAGE_BYTES)
    throw new DocsluiceError("LIMIT_EXCEEDED", "The message is larger than 1 MiB.");
  try {
    return JSON.parse(new TextDecoder().decode(content));
  } catch {
    throw new DocsluiceError("MALFORMED", "The message is not valid JSON.");
  }
}

/** A message must not be able to make a worker write into any queue that it likes. */
function isReplyQueue(name: unknown): name is string {
  return (
    typeof name === "string" &&
    [REPLY_PREFIX, "amq.gen-", "amq.rabbitmq.reply-to."].some((start) => name.startsWith(start))
  );
}
