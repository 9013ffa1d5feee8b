import { DocsluiceError } from "../core/errors.js";
import { copyOf } from "./delivery.js";
import { type BrokerOptions, LOAD_QUEUE } from "./options.js";
import { abortOf, type Session, withSessions } from "./session.js";
import { deadQueueOf, exists } from "./topology.js";

/** Dead letters that may be on their way back unconfirmed. */
const WINDOW = 64;

/** Puts the dead letters of a queue back into it, as new jobs. Resolves to their count. */
export async function submitRetry(options: BrokerOptions): Promise<number> {
  const { queue = LOAD_QUEUE, signal } = options;
  const deadQueue = deadQueueOf(queue);
  let count = 0;
  /** Only those that are there at the start, since a job may fail again at once. */
  let total: number | undefined;

  async function moveAll(session: Session): Promise<void> {
    for (const name of [queue, deadQueue]) {
      if (await exists(session, name)) continue;
      throw new DocsluiceError("NOT_FOUND", `there is no queue ${name}. Check --queue.`, { source: session.broker });
    }
    total ??= (await session.channel.checkQueue(deadQueue)).messageCount;
    const moves: Promise<void>[] = [];
    for (let left = total - count; left > 0; left--) {
      const message = await session.channel.get(deadQueue);
      if (!message) break;
      const move = session.publish(queue, message.content, copyOf(message)).then(() => {
        session.channel.ack(message);
        count++;
      });
      move.catch(() => {});
      if (moves.push(move) >= WINDOW) await moves.shift();
    }
    await Promise.all(moves);
  }

  await withSessions(options, (session) => Promise.race([moveAll(session), abortOf(session, signal)]));
  return count;
}
