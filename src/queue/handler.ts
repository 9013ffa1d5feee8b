import type { Message } from "amqplib";
import { DocsluiceError, mayPass, messageOf } from "../core/errors.js";
import { waitToRetry } from "../core/retry.js";
import type { Blame } from "../jobs/blame.js";
import { type DeliveryHistory, parseMessage } from "./delivery.js";

/** Tries for a fault that may pass. Each read has retries of its own below these. */
const TRIES = 3;
/** A message is given up when it has come back this often. Once or twice is a lost machine or a broker's restart. */
const MAX_RETURNS = 4;
/** A job that so many workers could not do is at fault itself, and must not go on stopping them. */
const MAX_FAULTS = 10;

export interface DeliveryAttempt {
  signal: AbortSignal;
  correlationId: string | undefined;
  /** Whether another worker may have begun this job. */
  isRepeat: boolean;
  /** Whether the job will be run again, here or by another worker, if it throws this error. */
  retries(error: DocsluiceError): boolean;
}

/** What one kind of worker does with a message. */
export interface Handler<Answer> {
  queue: string;
  concurrency: number;
  /** The queue that gets every answer, beside the one that a client waits on. */
  answerQueue?: string;
  run(message: unknown, attempt: DeliveryAttempt): Promise<Answer>;
  blame(error: DocsluiceError): Blame;
  /** The answer for a job that threw, or was given up. */
  refuse(message: unknown, error: DocsluiceError): Answer;
  /** Why the message should be kept as a dead letter, if it should. */
  deadReason(answer: Answer): string | undefined;
  /** Called once the answer is safe with the broker. */
  onAnswer?(answer: Answer, correlationId: string | undefined): void;
}

interface DeliveryState extends DeliveryHistory {
  /** Whether it has had a worker to itself and still outlasted the broker's patience. */
  isTooSlow: boolean;
  /** Aborts when the job must be dropped. */
  signal: AbortSignal;
  /** Aborts when the worker takes no more jobs. */
  stopping: AbortSignal;
}

/** Runs a job to its answer, or to a fault that another worker may not have. It throws only once it is aborted. */
export async function handle<Answer>(
  handler: Handler<Answer>,
  { content, fields, properties: { correlationId } }: Message,
  delivery: DeliveryState,
): Promise<{ answer: Answer } | { fault: DocsluiceError; blame: Blame }> {
  const { signal, stopping, returns, faults } = delivery;
  const isRepeat = fields.redelivered || returns > 0;
  const blameFor = (error: DocsluiceError): Blame => (faults < MAX_FAULTS ? handler.blame(error) : "job");
  let message: unknown;
  for (let tries = 1; ; tries++) {
    const retries = (error: DocsluiceError): boolean => blameFor(error) !== "job" || (tries < TRIES && mayPass(error));
    try {
      message ??= parseMessage(content);
      const hopeless = reasonToGiveUp(delivery);
      if (hopeless) return { answer: handler.refuse(message, hopeless) };
      return { answer: await handler.run(message, { signal, correlationId, isRepeat, retries }) };
    } catch (thrown) {
      signal.throwIfAborted();
      const error =
        thrown instanceof DocsluiceError
          ? thrown
          : new DocsluiceError("CRASHED", `The job failed: ${messageOf(thrown)}`, { cause: thrown });
      const blame = blameFor(error);
      if (blame !== "job") return { fault: error, blame };
      if (!retries(error)) return { answer: handler.refuse(message, error) };
      // A stopping worker hands the job back instead: the same SIGTERM may be what ended its child.
      await waitToRetry(tries + 1, undefined, stopping);
    }
  }
}

function reasonToGiveUp({ isTooSlow, returns }: DeliveryState): DocsluiceError | undefined {
  if (isTooSlow) {
    const detail = "The job takes longer than the broker's consumer_timeout. Raise that, and run: submit retry.";
    return new DocsluiceError("TIMEOUT", detail);
  }
  if (returns < MAX_RETURNS) return undefined;
  const detail = `The job was given up: ${returns} times a worker took it and ended without an answer. It may kill its workers, or take longer than the broker's consumer_timeout.`;
  return new DocsluiceError("CRASHED", detail);
}
