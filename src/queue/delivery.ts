import type { Message, Options } from "amqplib";
import { DocsluiceError } from "../core/errors.js";
import { sha256 } from "../core/hash.js";
import { REPLY_PREFIX } from "./options.js";

const MAX_MESSAGE_BYTES = 2 ** 20;
const MAX_REASON_LENGTH = 2000;

/** What has happened to a message so far. A copy that is handed back carries it in its headers. */
export interface DeliveryHistory {
  /** How often a worker took it and ended without an answer. */
  returns: number;
  /** How often a worker handed it back for a fault that may have been the worker's own. */
  faults: number;
}

export function historyOf({ fields, properties: { headers = {} } }: Message): DeliveryHistory {
  const count = (name: string): number => Math.max(0, Number(headers[name]) || 0);
  // From RabbitMQ 4.3, only the second of these counts a job that was taken back at consumer_timeout.
  const byBroker = Math.max(count("x-delivery-count"), fields.redelivered ? count("x-acquired-count") : 0);
  return { returns: byBroker + count("x-docsluice-returns"), faults: count("x-docsluice-faults") };
}

/** The properties for a copy of a message. The broker counts the copy's deliveries from 0. */
export function copyOf({ properties }: Message, history?: DeliveryHistory, reason?: string): Options.Publish {
  const headers = {
    "x-docsluice-returns": history?.returns,
    "x-docsluice-faults": history?.faults,
    "x-docsluice-reason": reason?.slice(0, MAX_REASON_LENGTH),
  };
  return { correlationId: properties.correlationId, replyTo: properties.replyTo, headers };
}

/** The same for each delivery of a message. */
export function fingerprintOf({ content, properties }: Message): string {
  return `${properties.correlationId} ${properties.replyTo} ${sha256(content)}`;
}

export function parseMessage(content: Buffer): unknown {
  if (content.length > MAX_MESSAGE_BYTES)
    throw new DocsluiceError("LIMIT_EXCEEDED", "The message is larger than 1 MiB.");
  try {
    return JSON.parse(new TextDecoder().decode(content));
  } catch {
    throw new DocsluiceError("MALFORMED", "The message is not valid JSON.");
  }
}

/** A message must not be able to make a worker write into any queue that it likes. */
export function isReplyQueue(name: unknown): name is string {
  return (
    typeof name === "string" &&
    [REPLY_PREFIX, "amq.gen-", "amq.rabbitmq.reply-to."].some((start) => name.startsWith(start))
  );
}
