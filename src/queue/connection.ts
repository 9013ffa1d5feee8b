import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { createSecureContext } from "node:tls";
import type { Channel, ChannelModel } from "amqplib";
import { codeOf, DocsluiceError, detailOf, messageOf } from "../core/errors.js";
import { isCertificateFault } from "../core/network/certificates.js";
import { needs } from "../core/optional.js";
import { invalidOption } from "../core/options.js";
import { type BrokerOptions, type BrokerTlsOptions, brokerUrl } from "./options.js";

export const CONNECT_TIMEOUT_MS = 10_000;
const CLOSE_TIMEOUT_MS = 2000;
/** How Node says that the broker does not trust our certificate. */
const TLS_ALERT = /^ERR_SSL_.*ALERT/;

export interface BrokerAddress {
  /** The address without its user and password, for messages. */
  name: string;
  connect(): Promise<ChannelModel>;
}

export async function resolveBroker(options: BrokerOptions): Promise<BrokerAddress> {
  const url = brokerUrl(options);
  if (options.tls && url.protocol !== "amqps:") throw invalidOption('"tls" (--tls-*) needs an amqps:// address.');
  const tls = options.tls && (await readTls(options.tls));
  const { connect, credentials } = await import("amqplib").catch(needs("amqplib", "The queue"));
  const byCertificate = url.searchParams.get("auth_mechanism")?.toLowerCase() === "external";
  const login = byCertificate ? { credentials: credentials.external() } : {};
  return {
    name: `${url.protocol}//${url.host}${url.pathname}`,
    async connect() {
      const connection = await connect(url.href, { timeout: CONNECT_TIMEOUT_MS, noDelay: true, ...tls, ...login });
      return connection.on("error", () => {});
    },
  };
}

async function readTls(given: BrokerTlsOptions): Promise<BrokerTlsOptions> {
  if (!given.cert !== !given.key) throw invalidOption('A client certificate needs both "tls.cert" and "tls.key".');
  const tls = { ...given };
  for (const name of ["ca", "cert", "key"] as const) {
    const path = given[name];
    if (path === undefined || path.includes("-----BEGIN")) continue;
    // The value is not repeated, since it may be a key that was pasted without its first line.
    tls[name] = await readFile(path, "utf8").catch((cause) => {
      throw invalidOption(`The file of "tls.${name}" cannot be read (${codeOf(cause)}).`);
    });
  }
  try {
    createSecureContext(tls);
  } catch (cause) {
    throw invalidOption(`"tls.cert" and "tls.key" must be a pair in PEM, with any passphrase (${messageOf(cause)}).`);
  }
  return tls;
}

export async function closeConnection(connection: ChannelModel, channel?: Channel): Promise<void> {
  // The channel goes first, so that its last acknowledgements are not overtaken.
  const closing = Promise.allSettled([channel?.close()])
    .then(() => connection.close())
    .catch(() => {});
  await Promise.race([closing, sleep(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
  // A broker under an alarm reads nothing, and its socket would keep the program alive.
  (connection.connection as { stream?: { destroy(): void } }).stream?.destroy();
}

/** Only a `NETWORK` error is worth another try. */
export function toBrokerError(cause: unknown, source: string): DocsluiceError {
  if (cause instanceof DocsluiceError && cause.code !== "NETWORK") return cause;
  const why = (cause instanceof DocsluiceError ? detailOf(cause) : messageOf(cause) || codeOf(cause)) ?? "";
  const denied = (detail: string): DocsluiceError => new DocsluiceError("ACCESS_DENIED", detail, { source });
  if (isCertificateFault(cause) || TLS_ALERT.test(codeOf(cause) ?? "")) {
    return denied(`the TLS handshake failed (${codeOf(cause)}). Check --tls-ca, --tls-cert and --tls-key.`);
  }
  if (/ACCESS.REFUSED|NOT.ALLOWED|Expected ConnectionOpenOk/.test(why)) {
    return denied(`the broker refused (${why}). Check the user, password and virtual host.`);
  }
  return new DocsluiceError("NETWORK", `the broker cannot be reached (${why}).`, { source, cause });
}
