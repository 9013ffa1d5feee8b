import { DocsluiceError } from "../core/errors.js";
import type { Session } from "./session.js";

/** The broker's own bound on deliveries. Workers give up sooner, with a reason; this holds if they die before they can. */
const DELIVERY_LIMIT = 20;
/** A reply queue that nobody has used for this long is removed. */
const REPLY_EXPIRY_MS = 60 * 60_000;
const ACCESS_REFUSED = 403;
const PRECONDITION_FAILED = 406;

export const deadQueueOf = (queue: string): string => `${queue}.dead`;
export const suspectQueueOf = (queue: string): string => `${queue}.suspect`;

type QueueArguments = Record<string, string | number>;

/**
 * Makes a durable quorum queue. One that exists is used as it is, if it has other settings or if the user may not
 * configure it. Resolves to whether the queue is there.
 */
async function declare(
  session: Session,
  queue: string,
  settings: QueueArguments = {},
  risk = "Only a quorum queue counts deliveries.",
): Promise<boolean> {
  const wanted = { durable: true, arguments: { "x-queue-type": "quorum", ...settings } };
  const refusal = await session.refusalOf((channel) => channel.assertQueue(queue, wanted));
  if (refusal === ACCESS_REFUSED) return await exists(session, queue);
  if (refusal === PRECONDITION_FAILED) {
    session.warn("QUEUE_DIFFERS", `the queue ${queue} exists with other settings and is used as it is. ${risk}`);
  } else if (refusal !== undefined) session.end(`the queue ${queue} could not be declared (${refusal})`);
  session.ended.throwIfAborted();
  return true;
}

export async function exists(session: Session, queue: string): Promise<boolean> {
  return (await session.refusalOf((channel) => channel.checkQueue(queue))) === undefined;
}

function cannotMake(session: Session, queue: string, advice = "Have an administrator declare it."): DocsluiceError {
  const detail = `the queue ${queue} does not exist, and this user has no right to configure it. ${advice}`;
  return new DocsluiceError("ACCESS_DENIED", detail, { source: session.broker });
}

const deadLetteringOf = (queue: string): QueueArguments => ({
  "x-delivery-limit": DELIVERY_LIMIT,
  "x-dead-letter-exchange": "",
  "x-dead-letter-routing-key": deadQueueOf(queue),
});

/**
 * From RabbitMQ 4.0 a quorum queue drops a message at its 20th return, and each look at a dead letter is one.
 * An older broker has no such limit, and does not take -1 to mean none.
 */
function declareDeadQueue(session: Session, queue: string): Promise<boolean> {
  if (!(session.majorVersion >= 4)) return declare(session, queue);
  const risk = 'It drops a message after 20 deliveries, unless a policy gives it "delivery-limit": -1.';
  return declare(session, queue, { "x-delivery-limit": -1 }, risk);
}

/** Declares a queue of jobs, and the queue that its dead letters go to, which a client can do without. */
export async function declareJobQueue(session: Session, queue: string, role: "client" | "worker"): Promise<void> {
  const deadQueue = deadQueueOf(queue);
  if (!(await declareDeadQueue(session, deadQueue)) && role === "worker") throw cannotMake(session, deadQueue);
  if (!(await declare(session, queue, deadLetteringOf(queue)))) throw cannotMake(session, queue);
}

/** Resolves to whether there is one. */
export async function declareSuspectQueue(session: Session, queue: string): Promise<boolean> {
  const name = suspectQueueOf(queue);
  if (await declare(session, name, deadLetteringOf(queue))) return true;
  const detail = `the queue ${name} does not exist and cannot be made, so a job that kills its worker can take others with it.`;
  session.warn("QUEUE_DIFFERS", detail);
  return false;
}

export async function declareAnswerQueue(session: Session, queue: string): Promise<void> {
  if (!(await declare(session, queue))) throw cannotMake(session, queue);
}

/** It is durable, so that answers outlast a restart of the broker. */
export async function declareReplyQueue(session: Session, queue: string): Promise<void> {
  if (await declare(session, queue, { "x-expires": REPLY_EXPIRY_MS })) return;
  throw cannotMake(session, queue, "To wait for answers, it needs that right for ^docsluice-reply-.");
}
