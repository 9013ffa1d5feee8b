import { randomUUID } from "node:crypto";
import { type BrokerOptions, REPLY_PREFIX } from "./options.js";
import { abortOf, type Session, untilAborted, withSessions } from "./session.js";
import { declareJobQueue, declareReplyQueue } from "./topology.js";

/** Jobs that may be on their way unconfirmed, and answers that may be on theirs. */
const WINDOW = 256;

interface Submission<Answer> {
  queue: string;
  /** Each job with its correlation id. */
  jobs: Iterable<[string, unknown]> | AsyncIterable<[string, unknown]>;
  /** If given, the client waits, and it is called once for each job. */
  onAnswer?(answer: Answer, correlationId: string): void;
  /** Called for each job once the broker has it. */
  onConfirmed?(correlationId: string): void;
  /** Called when the last job has been published. */
  onPublished?(count: number): void;
}

/** Publishes jobs until the broker has confirmed each, through any number of lost connections. Resolves to their count. */
export async function submit<Answer>(submission: Submission<Answer>, options: BrokerOptions): Promise<number> {
  const { queue, onAnswer } = submission;
  const replyTo = onAnswer && REPLY_PREFIX + randomUUID();
  /** A fault of the caller's side, which must not be taken for a lost connection. */
  let failure: { error: unknown } | undefined;
  const jobs = (async function* () {
    try {
      yield* submission.jobs;
    } catch (error) {
      failure = { error };
    }
  })();
  const unconfirmed = new Map<string, Buffer>();
  const unanswered = new Set<string>();
  let count = 0;

  async function publishAll(session: Session): Promise<void> {
    const confirms: Promise<void>[] = [];
    const send = (correlationId: string, body: Buffer): void => {
      const confirm = session.publish(queue, body, { correlationId, replyTo }).then(() => {
        try {
          if (unconfirmed.delete(correlationId)) submission.onConfirmed?.(correlationId);
        } catch (error) {
          failure ??= { error };
        }
      });
      confirm.catch(() => {});
      confirms.push(confirm);
    };
    for (const [id, body] of unconfirmed) send(id, body);
    for (let next = await jobs.next(); !next.done; next = await jobs.next()) {
      options.signal?.throwIfAborted();
      const [id, job] = next.value;
      const body = Buffer.from(JSON.stringify(job));
      count++;
      unconfirmed.set(id, body);
      if (onAnswer) unanswered.add(id);
      send(id, body);
      if (confirms.length >= WINDOW) await confirms.shift();
    }
    await Promise.all(confirms);
  }

  try {
    await withSessions(options, async (session) => {
      const aborted = abortOf(session, options.signal);
      let wake = (): void => {};
      await declareJobQueue(session, queue, "client");
      if (replyTo) {
        await declareReplyQueue(session, replyTo);
        await session.consume(replyTo, WINDOW, (message) => {
          // A job that was delivered twice is answered twice.
          try {
            const { correlationId } = message.properties;
            if (unanswered.delete(correlationId)) onAnswer(JSON.parse(message.content.toString()), correlationId);
          } catch (error) {
            failure ??= { error };
          }
          if (!session.ended.aborted) session.channel.ack(message);
          if (failure || unanswered.size === 0) wake();
        });
      }
      await Promise.race([publishAll(session), aborted]);
      if (failure) return;
      submission.onPublished?.(count);
      if (unanswered.size > 0)
        await Promise.race([new Promise<void>((resolve) => (wake = resolve)), untilAborted(session.ended), aborted]);
      if (failure) return;
      if (unanswered.size > 0) session.ended.throwIfAborted();
      if (replyTo) await session.channel.deleteQueue(replyTo);
    });
    if (failure) throw failure.error;
    return count;
  } finally {
    void jobs.return();
  }
}
