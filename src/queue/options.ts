import type { Warning } from "../core/context.js";
import { invalidOption, type Rules, rule } from "../core/options.js";

export const LOAD_QUEUE = "docsluice-load-queue";
export const CLUSTER_QUEUE = "clustering-media-index-queue";
export const REPORT_QUEUE = "clustering-media-report-queue";
/** The queues that clients wait on start so. */
export const REPLY_PREFIX = "docsluice-reply-";

/** Each of the first three is a PEM file's path, or its text. */
export interface BrokerTlsOptions {
  /** The authorities that the broker's certificate is checked against, in place of Node's own. */
  ca?: string;
  /** The client's certificate. */
  cert?: string;
  /** That certificate's private key. */
  key?: string;
  /** The key's passphrase. */
  passphrase?: string;
  /** The name in the broker's certificate, if it is not the address's host. */
  servername?: string;
}

export interface BrokerOptions {
  /** The broker's `amqp://` or `amqps://` address. Default: `AMQP_URL`. */
  url?: string;
  /** For an `amqps://` address. */
  tls?: BrokerTlsOptions;
  /** The queue of jobs. */
  queue?: string;
  /** Is called with each warning. By default warnings go to `process.emitWarning`. */
  onWarning?: (warning: Warning) => void;
  /** Stops a client. A worker first finishes its jobs or hands them back, and then resolves. */
  signal?: AbortSignal;
}

export interface ConsumerOptions extends BrokerOptions {
  /** How long a stopping worker goes on with its jobs before it hands them back. Default: 20,000. */
  graceMs?: number;
  /** Called each time that the worker has connected and takes jobs. */
  onReady?: () => void;
}

export const BROKER_RULES: Rules<BrokerOptions> = {
  url: rule.string("the broker's amqp:// or amqps:// address (AMQP_URL)", "URL"),
  tls: rule.group({
    ca: rule.string("the authorities that vouch for the broker, in PEM (Node's own)", "FILE"),
    cert: rule.string("the client certificate, in PEM", "FILE"),
    key: rule.string("its private key, in PEM", "FILE"),
    passphrase: rule.string("the key's passphrase"),
    servername: rule.string("the name in the broker's certificate (the address's host)", "NAME"),
  } satisfies Rules<BrokerTlsOptions>),
  queue: rule.string("the queue of jobs", "NAME"),
  onWarning: rule.function(),
  signal: rule.signal(),
};

export const CONSUMER_RULES: Rules<ConsumerOptions> = {
  ...BROKER_RULES,
  graceMs: rule.integer(0, "how long to go on with a job after SIGTERM (20,000)"),
  onReady: rule.function(),
};

export const WAIT_RULES: Rules<{ wait?: boolean }> = { wait: rule.boolean("wait until workers have done the work") };

export function brokerUrl({ url = process.env.AMQP_URL }: BrokerOptions): URL {
  if (!url) throw invalidOption('Give the broker\'s address in "url" (--url) or AMQP_URL.');
  if (!/^amqps?:\/\//.test(url) || !URL.canParse(url)) {
    throw invalidOption("The broker's address must be an amqp:// or amqps:// URL.");
  }
  return new URL(url);
}
