import http, { type ClientRequest } from "node:http";
import https, { type RequestOptions } from "node:https";
import { isIP, type Socket } from "node:net";
import tls, { type ConnectionOptions } from "node:tls";
import { hostOf } from "./addresses.js";
import { hasProxySetting, proxyFor } from "./proxy-choice.js";
import type { ProxyOptions } from "./proxy-option.js";
import { checkPublic, lookupPublic, publicAddresses } from "./public-only.js";
import { openTunnel, proxyAuthorization, proxyEndpoint, trustSettings } from "./tunnel.js";

export interface ConnectOptions extends ProxyOptions {
  publicOnly?: boolean;
}

/** Node calls this for each request, and its types leave it out. */
type PoolingAgent = http.Agent & { addRequest(request: ClientRequest, options: RequestOptions): void };

/** As Node's own agents have it: a connection is kept for the next request, and closed after five idle seconds. */
const POOLING = { keepAlive: true, timeout: 5000 };

/** One pool for each way of connecting, so that no request gets a connection that was made under laxer rules. */
const agents = new Map<string, http.Agent>();

const libraryOf = (protocol: string) => (protocol === "https:" ? https : http);

/** What connects to a URL. With no proxy and no check that is Node's own agent, which a program may have set up. */
export function agentFor(url: URL, options: ConnectOptions): http.Agent {
  const { protocol } = url;
  const { publicOnly = false } = options;
  const proxy = proxyFor(url, options);
  if (!proxy && !publicOnly) return libraryOf(protocol).globalAgent;
  // An address is connected to without a look-up.
  if (publicOnly && isIP(hostOf(url))) checkPublic(url.hostname, hostOf(url));
  const key = `${protocol} ${publicOnly} ${proxy?.href}`;
  const agent = agents.get(key) ?? newAgent(protocol, proxy, publicOnly);
  agents.set(key, agent);
  return agent;
}

/** For an SDK, which takes one agent for all the hosts of a protocol. Each request is handed to its own. */
export function agentForSdk(protocol: string, options: ProxyOptions): http.Agent {
  const library = libraryOf(protocol);
  if (!hasProxySetting(options)) return library.globalAgent;
  return Object.assign(new library.Agent(POOLING), {
    addRequest(request: ClientRequest, settings: RequestOptions): void {
      (agentFor(originOf(protocol, settings), options) as PoolingAgent).addRequest(request, settings);
    },
  });
}

function originOf(protocol: string, { host, port }: RequestOptions): URL {
  return new URL(`${protocol}//${isIP(host ?? "") === 6 ? `[${host}]` : host}:${port}`);
}

function newAgent(protocol: string, proxy: URL | undefined, publicOnly: boolean): http.Agent {
  const { Agent } = libraryOf(protocol);
  const settings = { ...trustSettings(), ...POOLING };
  if (!proxy) return new Agent({ ...settings, lookup: lookupPublic });
  if (protocol === "http:" && !publicOnly) return forwarding(new http.Agent(settings), proxy);

  async function connect(options: RequestOptions): Promise<Socket> {
    const host = options.host ?? "";
    const address = publicOnly ? (await publicAddresses(host))[0].address : host;
    const socket = await openTunnel(proxy as URL, address, Number(options.port));
    return protocol === "https:" ? tls.connect({ ...(options as ConnectionOptions), socket }) : socket;
  }
  return Object.assign(new Agent(settings), {
    createConnection(options: RequestOptions, done: (error: unknown, socket?: Socket) => void): void {
      connect(options).then((socket) => done(null, socket), done);
    },
  });
}

/** Many proxies tunnel to port 443 alone, so a plain request is sent to the proxy with its whole URL. */
function forwarding(agent: http.Agent, proxy: URL): http.Agent {
  const addRequest = (agent as PoolingAgent).addRequest.bind(agent);
  if (proxy.protocol === "https:") agent.createConnection = (options) => tls.connect(options as ConnectionOptions);
  return Object.assign(agent, {
    addRequest(request: ClientRequest, options: RequestOptions): void {
      request.path = originOf("http:", options).origin + request.path;
      for (const [name, value] of Object.entries(proxyAuthorization(proxy))) request.setHeader(name, value);
      addRequest(request, { ...options, ...proxyEndpoint(proxy) });
    },
  });
}
