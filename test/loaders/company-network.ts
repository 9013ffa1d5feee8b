import dns from "node:dns";
import { readFileSync } from "node:fs";
import http, { type RequestListener } from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { fileURLToPath } from "node:url";
import { onTestFinished, vi } from "vitest";
import { onLoopback } from "../integration/support/loopback.js";

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
export const CERTIFICATE = fixture("loopback.crt");
const TLS = { key: readFileSync(fixture("loopback.key")), cert: readFileSync(CERTIFICATE) };

/** For the length of a test every name leads to loopback, so that no look-up leaves the machine. */
export function resolveAllToLoopback() {
  const lookup = vi.spyOn(dns, "lookup").mockImplementation(((_: string, options: any, callback: any) => {
    const answer = options.all ? [[{ address: "127.0.0.1", family: 4 }]] : ["127.0.0.1", 4];
    process.nextTick(callback ?? options, null, ...answer);
  }) as never);
  onTestFinished(() => lookup.mockRestore());
}

export function trustCertificate() {
  https.globalAgent.options.ca = TLS.cert;
  onTestFinished(() => void delete https.globalAgent.options.ca);
}

export function setEnvironment(variables: Record<string, string | undefined>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

async function start(protocol: string, listener: RequestListener) {
  const server = protocol === "https" ? https.createServer(TLS, listener) : http.createServer(listener);
  const { url, stop } = await onLoopback(server);
  onTestFinished(stop);
  return { server, port: new URL(url).port, url: url.replace("http", protocol) };
}

/** A server on loopback that also goes by `named`, once names resolve there. */
export async function serveOver(protocol: string, listener: RequestListener) {
  const requests: http.IncomingMessage[] = [];
  const { port, url } = await start(protocol, (request, response) => {
    requests.push(request);
    listener(request, response);
  });
  return { url, port, requests, named: `${protocol}://files.acme.test:${port}` };
}

/** A forward proxy that takes every host for loopback. `seen` holds the method and target of each request. */
export async function startProxy({ protocol = "http", login = "" } = {}) {
  const seen: string[] = [];
  const admits = ({ method, url, headers }: http.IncomingMessage) => {
    seen.push(`${method} ${url}`);
    return !login || headers["proxy-authorization"] === `Basic ${btoa(login)}`;
  };
  const { server, url } = await start(protocol, (request, response) => {
    if (!admits(request)) return void response.writeHead(407).end();
    const { port, pathname, search } = new URL(request.url!);
    const { "proxy-authorization": _, ...headers } = request.headers;
    const settings = { host: "127.0.0.1", port, path: pathname + search, method: request.method, headers };
    const onward = http.request(settings, (reply) => reply.pipe(response.writeHead(reply.statusCode!, reply.headers)));
    request.pipe(onward.on("error", () => response.destroy()));
  });
  server.on("connect", (request, socket) => {
    socket.on("error", () => {});
    if (!admits(request)) return void socket.end("HTTP/1.1 407 Proxy Authentication Required\r\n\r\n");
    const onward = connect(Number(request.url!.split(":").at(-1)), "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.pipe(onward).pipe(socket);
    });
    onward.on("error", () => socket.destroy());
    socket.on("close", () => onward.destroy());
  });
  return { url, seen };
}
