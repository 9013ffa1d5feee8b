import type { Session } from "./session.js";

/** The broker's own bound on deliveries. Workers give up sooner, with a reason; this holds if they die before they can. */
const DELIVERY_LIMIT = 20;
/** A reply queue that nobody has used for this long is removed. */
const REPLY_EXPIRY_MS = 60 * 60_000;

export const deadQueueOf = (queue: string): string => `${queue}.dead`;
export const suspectQueueOf = (queue: string): string => `${queue}.suspect`;

/** Declares a queue of jobs, and the queue that its dead letters go to. */
export async function declareJobQueue(session: Session, queue: string, deadQueue = deadQueueOf(queue)): Promise<void> {
  await session.declare(deadQueue);
  await session.declare(queue, {
    "x-delivery-limit": DELIVERY_LIMIT,
    "x-dead-letter-exchange": "",
    "x-dead-letter-routing-key": deadQueue,
  });
}

/** It is durable, so that answers outlast a restart of the broker. */
export function declareReplyQueue(session: Session, queue: string): Promise<void> {
  return session.declare(queue, { "x-expires": REPLY_EXPIRY_MS });
}
