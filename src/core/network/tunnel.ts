import http from "node:http";
import https from "node:https";
import { isIP, type Socket } from "node:net";
import { unescape as decodeLeniently } from "node:querystring";
import { codeOf, DocsluiceError, messageOf } from "../errors.js";
import { hostOf } from "./addresses.js";

/** A request that is given up cannot tell its tunnel, so one that the proxy never opens ends by itself. */
const CONNECT_TIMEOUT_MS = 60_000;

class ProxyFault extends Error {
  override readonly name = "ProxyFault";

  constructor(
    message: string,
    readonly code?: string,
  ) {
    super(message);
  }
}

/** The CAs and certificates that a program gave Node's own agent, less what ties them to https or to a proxy. */
export function trustSettings(): https.AgentOptions {
  const entries = Object.entries(https.globalAgent.options);
  return Object.fromEntries(entries.filter(([name]) => !["protocol", "defaultPort", "proxyEnv"].includes(name)));
}

/** Where the proxy listens. Its certificate is for its own name, whichever host is asked for. */
export function proxyEndpoint(proxy: URL): { host: string; port: number; servername: string } {
  const host = hostOf(proxy);
  const port = Number(proxy.port || (proxy.protocol === "https:" ? 443 : 80));
  return { host, port, servername: isIP(host) ? "" : host };
}

export function proxyAuthorization({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const secret = Buffer.from(decodeLeniently(`${username}:${password}`)).toString("base64");
  return { "proxy-authorization": `Basic ${secret}` };
}

/** A connection to a host through a proxy's CONNECT. */
export function openTunnel(proxy: URL, host: string, port: number): Promise<Socket> {
  const target = `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
  return new Promise((resolve, reject) => {
    const request = (proxy.protocol === "https:" ? https : http).request({
      ...trustSettings(),
      ...proxyEndpoint(proxy),
      method: "CONNECT",
      path: target,
      headers: { host: target, connection: "keep-alive", ...proxyAuthorization(proxy) },
      agent: false,
      timeout: CONNECT_TIMEOUT_MS,
    });
    // Whoever waits for the tunnel has a timer, and nothing else should keep the program alive.
    request.on("socket", (socket) => socket.unref());
    request.on("timeout", () => request.destroy(new Error("it did not answer")));
    request.on("error", (cause) => {
      reject(new ProxyFault(`the proxy ${proxy.host} failed: ${messageOf(cause)}`, codeOf(cause)));
    });
    request.on("connect", ({ statusCode = 0 }, socket) => {
      if (statusCode < 300) return resolve(socket.setTimeout(0).ref());
      socket.destroy();
      reject(refusalOfProxy(`the proxy ${proxy.host} answered ${statusCode} for ${target}`, statusCode));
    });
    request.end();
  });
}

function refusalOfProxy(what: string, status: number): Error {
  if (status === 429 || status >= 500) return new ProxyFault(what);
  const advice =
    status === 407 ? "Put its user and password in its URL" : "Have the host allowed, or add it to NO_PROXY";
  return new DocsluiceError("ACCESS_DENIED", `${what}. ${advice}.`);
}
