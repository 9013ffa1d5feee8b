import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Message } from "amqplib";
import { DocsluiceError, detailOf, messageOf } from "../core/errors.js";
import { copyOf, type DeliveryHistory, fingerprintOf, historyOf, isReplyQueue } from "./delivery.js";
import { type Handler, handle } from "./handler.js";
import type { ConsumerOptions } from "./options.js";
import { type Session, untilAborted, withSessions } from "./session.js";
import { deadQueueOf, declareAnswerQueue, declareJobQueue, declareSuspectQueue, suspectQueueOf } from "./topology.js";

/** Where a worker holds several messages, one that has come back this often goes on alone, so that no other shares its blame. */
const SUSPECT_RETURNS = 2;
const DEFAULT_GRACE_MS = 20_000;
/** If the broker takes no copy in this time, as under an alarm, closing the session returns the jobs instead. */
const HAND_BACK_MS = 5000;
/** How the broker closes a channel at `consumer_timeout`. */
const CONSUMER_TIMEOUT = /PRECONDITION.FAILED.*timed out/;

/** What outlasts a worker's sessions. */
interface ConsumerState {
  /** Aborts when the worker is to take no more jobs. */
  stopper: AbortController;
  /** The fault of its own that stopped it. */
  fault?: DocsluiceError;
  /** The jobs that the broker took back at `consumer_timeout`, by fingerprint. Not every queue counts those. */
  overdue: Map<string, "alone" | "among others">;
}

/**
 * Takes jobs until `options.signal` aborts, or throws the fault of its own that it stopped for.
 * A message is acknowledged only after its answer is confirmed.
 */
export async function consume<Answer>(handler: Handler<Answer>, options: ConsumerOptions): Promise<void> {
  const state: ConsumerState = { stopper: new AbortController(), overdue: new Map() };
  const { signal } = state.stopper;
  setMaxListeners(0, signal);
  void untilAborted(options.signal, signal).then(() => state.stopper.abort());
  try {
    await withSessions({ ...options, signal }, (session) => new SessionConsumer(session, handler, state).work(options));
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    state.stopper.abort();
  }
  const { fault } = state;
  if (!fault) return;
  const detail = `${detailOf(fault)} This worker has handed back its jobs and stopped, so that others can do them.`;
  throw new DocsluiceError(fault.code, detail, { source: fault.source, cause: fault });
}

/** Takes jobs on one session. If that is lost, its jobs are dropped, since the broker hands them out again. */
class SessionConsumer<Answer> {
  readonly #jobs = new Set<Promise<void>>();
  /** Aborts when jobs that are under way must be dropped. */
  readonly #deadline = new AbortController();
  /** The job that runs alone, which later ones wait for. */
  #lone: Promise<unknown> = Promise.resolve();
  #hasSuspectQueue = false;
  /** Resolves once the worker is stopping and the broker sends it nothing more. */
  #cancelled: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly session: Session,
    private readonly handler: Handler<Answer>,
    private readonly state: ConsumerState,
  ) {
    setMaxListeners(0, this.#deadline.signal);
    session.ended.addEventListener("abort", () => this.#deadline.abort(session.ended.reason));
  }

  async work({ onReady, graceMs = DEFAULT_GRACE_MS }: ConsumerOptions): Promise<void> {
    const { session } = this;
    const { queue, concurrency, answerQueue } = this.handler;
    await declareJobQueue(session, queue, "worker");
    if (answerQueue) await declareAnswerQueue(session, answerQueue);
    this.#hasSuspectQueue = concurrency > 1 && (await declareSuspectQueue(session, queue));

    const consumers = this.#startConsumers();
    const stopping = untilAborted(session.ended, this.state.stopper.signal);
    this.#cancelled = stopping.then(async () => await Promise.all((await consumers).map((stop) => stop())));
    this.#cancelled.catch(() => {});
    await consumers;
    onReady?.();

    await stopping;
    const finished = this.#allSettled();
    await Promise.race([finished, sleep(graceMs, undefined, { ref: false })]);
    this.#deadline.abort();
    await Promise.race([finished, sleep(HAND_BACK_MS, undefined, { ref: false })]);
    session.ended.throwIfAborted();
  }

  /** Resolves to the functions that stop the deliveries. */
  async #startConsumers(): Promise<(() => Promise<unknown>)[]> {
    const { queue, concurrency } = this.handler;
    const stop = await this.session.consume(queue, concurrency, (message) => this.#admit(message, false));
    if (!this.#hasSuspectQueue) return [stop];
    return [stop, await this.session.consume(suspectQueueOf(queue), 1, (message) => this.#admit(message, true))];
  }

  async #allSettled(): Promise<void> {
    await this.#cancelled.catch(() => {});
    await Promise.all(this.#jobs);
  }

  #admit(message: Message, isSuspect: boolean): void {
    const receivedAt = performance.now();
    const job: Promise<void> = (isSuspect ? Promise.all(this.#jobs) : this.#lone)
      .then(() => this.#settle(message, isSuspect, receivedAt))
      .catch((error) => this.session.end(messageOf(error)))
      .finally(() => this.#jobs.delete(job));
    this.#jobs.add(job);
    if (isSuspect) this.#lone = job;
  }

  async #settle(message: Message, isSuspect: boolean, receivedAt: number): Promise<void> {
    const { session, handler, state } = this;
    if (session.ended.aborted) return;
    const stopping = state.stopper.signal;
    const home = isSuspect ? suspectQueueOf(handler.queue) : handler.queue;
    const history = historyOf(message);
    if (stopping.aborted) return await this.#handBack(message, home, history);

    const overdue = state.overdue.size > 0 ? this.#recallOverdue(message) : undefined;
    const isAlone = isSuspect || !this.#hasSuspectQueue;
    if (!isAlone && (overdue || history.returns >= SUSPECT_RETURNS)) {
      return await this.#handBack(message, suspectQueueOf(handler.queue), { ...history, returns: 0 });
    }

    const startedAt = performance.now();
    const outcome = await handle(handler, message, {
      faults: history.faults,
      returns: history.returns + (isSuspect ? SUSPECT_RETURNS : 0),
      isTooSlow: overdue === "alone",
      signal: this.#deadline.signal,
      stopping,
    }).catch(() => undefined);

    if (session.ended.aborted) {
      if (outcome || !CONSUMER_TIMEOUT.test(messageOf(session.ended.reason))) return;
      const mostlyRan = performance.now() - startedAt > startedAt - receivedAt;
      state.overdue.set(fingerprintOf(message), isAlone && mostlyRan ? "alone" : "among others");
    } else if (!outcome) await this.#handBack(message, home, history);
    else if ("answer" in outcome) await this.#deliver(message, outcome.answer);
    else {
      if (outcome.blame === "worker" && !stopping.aborted) {
        state.fault = outcome.fault;
        state.stopper.abort();
      }
      await this.#handBack(message, home, { ...history, faults: history.faults + 1 });
    }
  }

  #recallOverdue(message: Message): "alone" | "among others" | undefined {
    const fingerprint = fingerprintOf(message);
    const how = this.state.overdue.get(fingerprint);
    this.state.overdue.delete(fingerprint);
    return how;
  }

  /** Queues a copy, because the broker would count a plain return against the job. */
  async #handBack(message: Message, queue: string, history: DeliveryHistory): Promise<void> {
    if (this.state.stopper.signal.aborted) await this.#cancelled;
    await this.session.publish(queue, message.content, copyOf(message, history));
    this.session.channel.ack(message);
  }

  async #deliver(message: Message, answer: Answer): Promise<void> {
    const { session, handler } = this;
    const { correlationId, replyTo } = message.properties;
    const body = Buffer.from(JSON.stringify(answer));
    const reason = handler.deadReason(answer);
    await Promise.all([
      handler.answerQueue && session.publish(handler.answerQueue, body, { correlationId }),
      // The client may have gone, and its queue with it.
      isReplyQueue(replyTo) && session.publish(replyTo, body, { correlationId, mandatory: false }),
      reason && session.publish(deadQueueOf(handler.queue), message.content, copyOf(message, undefined, reason)),
    ]);
    session.channel.ack(message);
    handler.onAnswer?.(answer, correlationId);
  }
}
