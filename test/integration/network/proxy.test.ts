import type { RequestListener } from "node:http";
import { join } from "node:path";
import { inspect } from "node:util";
import { beforeEach, describe, expect, test, vi } from "vitest";
import * as addresses from "../../../src/core/network/addresses.js";
import { OpenAiEmbedder } from "../../../src/embedders.js";
import { writeOutput } from "../../../src/loaders/output.js";
import {
  CERTIFICATE,
  resolveAllToLoopback,
  serveOver,
  setEnvironment,
  startProxy,
  trustCertificate,
} from "../../loaders/company-network.js";
import { docsluice, jsonLines } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { failure, load } from "../../support/load.js";

vi.mock("../../../src/core/network/addresses.js", { spy: true });

beforeEach(() => {
  resolveAllToLoopback();
  vi.mocked(addresses.isPublicAddress).mockReset();
});

/** Plays a web server, each store and an embedding endpoint, as far as one small file takes. */
const everything: RequestListener = (request, response) => {
  const { url = "" } = request;
  request.resume().on("end", () => {
    if (url.includes("fields=")) response.end('{ "name": "a.txt", "size": 5 }');
    else if (url.endsWith("/embeddings")) response.end('{ "data": [{ "embedding": [1] }] }');
    else if (url.endsWith("/token")) {
      const grant = { access_token: "exchanged", accessToken: "granted", expireTime: "2200-01-01T00:00:00Z" };
      response.setHeader("content-type", "application/json").end(JSON.stringify(grant));
    } else if (/upload/i.test(url)) response.end("<Result><UploadId>1</UploadId></Result>");
    else response.writeHead(200, { etag: '"1"', "content-length": 5 }).end("hello");
  });
};

type Network = { proxy?: string | false; retries?: number };
const credentials = { accessKeyId: "id", secretAccessKey: "secret" };
const CLIENTS: Record<string, (endpoint: string, network: Network) => Promise<unknown>> = {
  "the web": (endpoint, http) => load(`${endpoint}/a.txt`, { http }),
  S3: (endpoint, network) => load("s3://docs/a.txt", { s3: { endpoint, credentials, ...network } }),
  "an upload": (endpoint, network) =>
    writeOutput("s3://docs/out", ["x".repeat(3e6)], { s3: { endpoint, credentials, ...network } }),
  Azure: (endpoint, network) => load("az://docs/a.txt", { azure: { endpoint, anonymous: true, ...network } }),
  "Cloud Storage": (endpoint, network) => load("gs://docs/a.txt", { gcs: { endpoint, ...network } }),
  "an embedder": (baseUrl, network) => new OpenAiEmbedder({ baseUrl, apiKey: "key", ...network }).embedQuery("a"),
};

describe.each(Object.entries(CLIENTS))("%s", (_, use) => {
  test.each(["http", "https"])(
    "over %s goes through the environment's proxy, but not to loopback",
    async (protocol) => {
      trustCertificate();
      const [server, proxy] = [await serveOver(protocol, everything), await startProxy({ login: "ada:p@ss" })];
      setEnvironment({ [`${protocol}_proxy`]: proxy.url.replace("//", "//ada:p%40ss@"), no_proxy: "other.test" });
      await use(server.named, {});
      const viaProxy = protocol === "http" ? ` ${server.named}/` : `CONNECT files.acme.test:${server.port}`;
      expect(proxy.seen.filter((line) => !line.includes(viaProxy))).toEqual([]);
      const connections = new Set(server.requests.map(({ socket }) => socket));
      expect(proxy.seen).toHaveLength(protocol === "http" ? server.requests.length : connections.size);
      expect(server.requests.filter(({ headers }) => headers["proxy-authorization"])).toEqual([]);

      proxy.seen.length = 0;
      await use(server.url, {});
      await use(server.named, { proxy: false });
      setEnvironment({ no_proxy: ".acme.test" });
      await use(server.named, {});
      expect(proxy.seen).toEqual([]);
    },
  );

  test.each(["http", "https"])("over %s is told of a proxy's refusal, without the password", async (protocol) => {
    const [server, proxy] = [await serveOver(protocol, everything), await startProxy({ login: "ada:right" })];
    const error = await failure(use(server.url, { proxy: proxy.url.replace("//", "//ada:SECRET@") }));
    expect(error).toMatchObject({ code: "ACCESS_DENIED", message: expect.stringContaining("407") });
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain("SECRET");
    expect(server.requests).toEqual([]);
  });
});

test.each(["http", "https"])("a proxy that speaks TLS itself carries %s", async (protocol) => {
  trustCertificate();
  const [server, proxy] = [await serveOver(protocol, everything), await startProxy({ protocol: "https" })];
  expect((await load(`${server.named}/a.txt`, { http: { proxy: proxy.url } })).texts).toEqual(["hello"]);
  expect(proxy.seen).not.toEqual([]);
});

test("Google's sign-in goes through the proxy too", async () => {
  const [server, proxy] = [await serveOver("http", everything), await startProxy()];
  const credentials = {
    type: "external_account",
    audience: "tests",
    subject_token_type: "urn:ietf:params:oauth:token-type:jwt",
    token_url: `${server.url}/token`,
    service_account_impersonation_url: `${server.url}/account/token`,
    credential_source: { file: join(folderWith({ token: "mine" }), "token") },
  };
  setEnvironment({ GOOGLE_CLOUD_PROJECT: "tests" });
  await load("gs://docs/a.txt", { gcs: { endpoint: server.url, credentials, proxy: proxy.url } });
  expect(proxy.seen[0]).toBe(`POST ${server.url}/account/token`);
  expect(server.requests.at(-1)!.headers.authorization).toBe("Bearer granted");
});

test.each(["the web", "an embedder"])(
  "for %s, an unknown CA gets advice at once, through a tunnel too",
  async (name) => {
    const [server, proxy] = [await serveOver("https", everything), await startProxy()];
    for (const network of [{}, { proxy: proxy.url }]) {
      const { message } = await failure(CLIENTS[name]!(server.named, network));
      expect(message).toContain("NODE_EXTRA_CA_CERTS");
      expect(message).not.toContain("times");
    }
    expect(server.requests).toEqual([]);
  },
);

test("the command line takes a company's proxy and CA from the environment", async () => {
  const [server, proxy] = [await serveOver("https", everything), await startProxy()];
  // No name is looked up: the proxy takes every host for loopback.
  const env = { ...process.env, https_proxy: proxy.url, no_proxy: "other.test", NODE_EXTRA_CA_CERTS: CERTIFICATE };
  const { stdout } = await docsluice(["load", `${server.named}/a.txt`], { env });
  expect(jsonLines(stdout)).toMatchObject([{ pageContent: "hello" }]);
});

test("through a tunnel, a certificate for another name is refused", async () => {
  trustCertificate();
  const [server, proxy] = [await serveOver("https", everything), await startProxy()];
  const error = await failure(load(`https://other.test:${server.port}/a.txt`, { http: { proxy: proxy.url } }));
  expect(error.message).toContain("ERR_TLS_CERT_ALTNAME_INVALID");
});

describe("publicOnly", () => {
  test.each(["http", "https"])("refuses loopback over %s under any name, with a proxy or without", async (protocol) => {
    trustCertificate();
    const [server, proxy] = [await serveOver(protocol, everything), await startProxy()];
    // This leaves a connection open, which must not be used again.
    await load(`${server.named}/a.txt`);
    server.requests.length = 0;
    for (const host of ["127.0.0.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]", "localhost", "files.acme.test"]) {
      for (const http of [{ publicOnly: true }, { publicOnly: true, proxy: proxy.url }]) {
        const error = await failure(load(`${protocol}://${host}:${server.port}/a.txt`, { http }));
        expect(error).toMatchObject({
          code: "ACCESS_DENIED",
          message: expect.stringContaining("not a public address"),
        });
      }
    }
    expect([...server.requests, ...proxy.seen]).toEqual([]);
  });

  test("checks again after a redirect", async () => {
    const inner = await serveOver("http", everything);
    let isPublic = true;
    vi.mocked(addresses.isPublicAddress).mockImplementation(() => isPublic);
    const outer = await serveOver("http", ({ method }, response) => {
      if (method === "HEAD") return void response.end();
      isPublic = false;
      response.writeHead(302, { location: `http://inner.acme.test:${inner.port}/a.txt` }).end();
    });
    const error = await failure(load(outer.named, { http: { publicOnly: true } }));
    expect(error.message).toContain("leads to inner.acme.test, which is not a public address");
    expect(inner.requests).toEqual([]);
  });

  test.each(["http", "https"])("gives a proxy the address that it checked, and not the name (%s)", async (protocol) => {
    trustCertificate();
    vi.mocked(addresses.isPublicAddress).mockReturnValue(true);
    const [server, proxy] = [await serveOver(protocol, everything), await startProxy()];
    const { texts } = await load(`${server.named}/a.txt`, { http: { publicOnly: true, proxy: proxy.url } });
    expect(texts).toEqual(["hello"]);
    expect(new Set(proxy.seen)).toEqual(new Set([`CONNECT 127.0.0.1:${server.port}`]));
  });
});
