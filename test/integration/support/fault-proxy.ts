import { Agent, createServer, type IncomingMessage, request, type ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { onLoopback } from "./loopback.js";

export interface Answer {
  status: number;
  headers: Record<string, any>;
  body: Buffer;
}

/** Answers in the server's place. `ask` gets the server's own answer. */
export type Fault = (response: ServerResponse, ask: () => Promise<Answer>, incoming: IncomingMessage) => unknown;

/** A proxy on loopback that logs each request and spoils those that it is told to. */
export async function startFaultProxy(target: string) {
  const agent = new Agent({ keepAlive: true, timeout: 2000 });
  const requests: IncomingMessage[] = [];
  const unfinished = new Set<ServerResponse>();
  let rules: { when: (incoming: IncomingMessage) => unknown; left: number; fault: Fault }[] = [];

  const server = createServer(async (incoming, response) => {
    requests.push(incoming);
    unfinished.add(response);
    response.on("close", () => unfinished.delete(response));
    const rule = rules.find(({ when, left }) => left > 0 && when(incoming));
    if (rule) rule.left--;
    const ask = () =>
      new Promise<Answer>((resolve, reject) => {
        const { method, url: path, headers } = incoming;
        const outgoing = request(target, { agent, method, path, headers }, (reply) => {
          const { connection, "keep-alive": _, "transfer-encoding": __, ...kept } = reply.headers;
          buffer(reply).then((body) => resolve({ status: reply.statusCode!, headers: kept, body }), reject);
        });
        incoming.pipe(outgoing.on("error", reject));
      });
    try {
      await (rule?.fault ?? faults.rewrite((answer) => answer))(response, ask, incoming);
    } catch {
      response.destroy();
    }
  });
  const { url, sockets, stop } = await onLoopback(server);
  return {
    url,
    sockets,
    requests,
    /** The responses that a client has neither read to their end nor hung up on. */
    unfinished,
    /** Spoils the next `times` requests that match. The result says how many are still to come. */
    inject(when: (incoming: IncomingMessage) => unknown, fault: Fault, times = 1): { left: number } {
      const rule = { when, fault, left: times };
      rules.push(rule);
      return rule;
    },
    reset() {
      rules = [];
      requests.length = 0;
    },
    async stop() {
      await stop();
      agent.destroy();
    },
  };
}

/** Sends the headers and half of the body, and then does `then`. */
function halfway(then: (response: ServerResponse) => unknown, { sayLength = true } = {}): Fault {
  return async (response, ask) => {
    const { status, headers, body } = await ask();
    if (!sayLength) {
      delete headers["content-length"];
      response.useChunkedEncodingByDefault = false;
    }
    response.writeHead(status, headers);
    await new Promise((resolve) => response.write(body.subarray(0, body.length >> 1), resolve));
    // A reset would overtake what the client has not read yet.
    await new Promise((resolve) => setTimeout(resolve, 50));
    await then(response);
  };
}

export const faults = {
  halfway,
  reset: halfway((response) => response.socket?.resetAndDestroy()),
  cleanClose: halfway((response) => response.socket?.end()),
  /** Without a length, the end of the connection passes for the end of the body. */
  cleanCloseWithoutLength: halfway((response) => response.socket?.end(), { sayLength: false }),
  stall: halfway(() => {}),
  silence: (() => {}) as Fault,
  answer:
    (status: number, headers: Record<string, string> = {}, body = ""): Fault =>
    (response, _, incoming) =>
      incoming.resume().on("end", () => response.writeHead(status, headers).end(body)),
  rewrite:
    (change: (answer: Answer) => Answer): Fault =>
    async (response, ask) => {
      const { status, headers, body } = change(await ask());
      response.writeHead(status, headers).end(body);
    },
};
