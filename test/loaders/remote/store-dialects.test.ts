import { createHash, generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { GoogleAuth } from "google-auth-library";
import { describe, expect, test } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { GenericLoader, type LoadOptions } from "../../../src/index.js";
import { writeOutput } from "../../../src/loaders/output.js";
import { blobAt } from "../../../src/loaders/sources.js";
import { faults } from "../../integration/support/fault-proxy.js";
import { folderWith } from "../../support/files.js";
import { failure, load } from "../../support/load.js";
import { resolveAllToLoopback, serveOver, setEnvironment } from "../company-network.js";
import { fileServer, serve } from "../web-server.js";

// What the services document and the emulators do not play, in replies of our own making.

const credentials = { accessKeyId: "id", secretAccessKey: "SECRET" };
const xmlError = (code: string, message = "") => `<Error><Code>${code}</Code><Message>${message}</Message></Error>`;
const md5 = (bytes: Uint8Array) => createHash("md5").update(bytes).digest("base64");
const oneFile = fileServer({ body: "text" });

/** A bucket whose objects hold their own keys. */
const bucketOf = (keys: string[]) =>
  serve(({ url }, response) => {
    const [path, query] = url!.split("?") as [string, string?];
    const asked = new URLSearchParams(query);
    const key = decodeURIComponent(path.slice("/docs/".length));
    if (!asked.has("list-type")) return void response.writeHead(keys.includes(key) ? 200 : 404).end(key);
    const prefix = asked.get("prefix") ?? "";
    const listed = keys.filter((each) => each.startsWith(prefix));
    const shown = listed.filter((each) => !asked.has("delimiter") || !each.includes("/", prefix.length));
    const contents = shown.map((each) => `<Contents><Key>${each}</Key></Contents>`).join("");
    response.end(`<ListBucketResult>${contents}</ListBucketResult>`);
  });

describe("S3", () => {
  test("a server that refuses path style gets the bucket in the host name", async () => {
    resolveAllToLoopback();
    const { named, requests } = await serveOver("http", (request, response) => {
      if (request.headers.host!.startsWith("docs.")) oneFile(request, response);
      else response.writeHead(403).end(xmlError("SecondLevelDomainForbidden", "Please use virtual hosted style"));
    });
    const loadWith = (forcePathStyle?: boolean) =>
      load("s3://docs/a.txt", { s3: { endpoint: named, credentials, forcePathStyle } });
    expect((await loadWith(false)).texts).toEqual(["text"]);
    expect(requests.map(({ url }) => url)).toEqual(["/a.txt", "/a.txt"]);
    expect((await loadWith()).texts).toEqual(["text"]);
    expect((await failure(loadWith(true))).message).toContain("The server said: Please use virtual hosted style");
  });

  test.each(["ThrottlingException", "RequestLimitExceeded", "SlowDown"])("%s as a 400 is tried again", async (code) => {
    const server = await serve(oneFile);
    const throttled = faults.answer(400, { "retry-after": "0" }, xmlError(code));
    const rules = ["HEAD", "GET"].map((kind) => server.inject(({ method }) => method === kind, throttled, 3));
    expect((await load("s3://docs/a.txt", { s3: { endpoint: server.url, credentials } })).texts).toEqual(["text"]);
    expect(rules[1]!.left).toBe(0);
  });

  test("keys that are about to expire are asked for again", async () => {
    const { url, requests } = await serve(oneFile);
    let count = 0;
    const renew = async () => ({
      ...credentials,
      accessKeyId: `id${++count}`,
      expiration: new Date(Date.now() + 1000),
    });
    await load("s3://docs/a.txt", { s3: { endpoint: url, credentials: renew } });
    expect(new Set(requests.map(({ headers }) => /id\d+/.exec(headers.authorization!)![0])).size).toBe(2);
  });

  test("a profile's region signs the requests", async () => {
    const { url, requests } = await serve(oneFile);
    const home = folderWith({ config: "[default]\nregion = us-west-1\r\n[profile work]\r\nregion = garage # ours\n" });
    setEnvironment({
      ...{ AWS_REGION: undefined, AWS_DEFAULT_REGION: undefined, AWS_PROFILE: "work" },
      ...{ AWS_CONFIG_FILE: join(home, "config"), AWS_SHARED_CREDENTIALS_FILE: join(home, "none") },
    });
    await load("s3://docs/a.txt", { s3: { endpoint: url, credentials } });
    expect(requests.map(({ headers }) => headers.authorization!.split("/")[2])).toEqual(["garage", "garage"]);
  });

  const key = Buffer.alloc(32, 200);
  const PAYER = { "x-amz-request-payer": "requester" };
  const KEYED = {
    ...PAYER,
    "x-amz-server-side-encryption-customer-algorithm": "AES256",
    "x-amz-server-side-encryption-customer-key": key.toString("base64"),
    "x-amz-server-side-encryption-customer-key-md5": md5(key),
  };

  test.each([key, key.toString("base64")])("who pays, and the SSE-C key, go with each read (%#)", async (given) => {
    const { url, requests } = await bucketOf(["a.txt", "b.txt"]);
    const s3 = { endpoint: url, credentials, requesterPays: true, sseCustomerKey: given };
    expect((await load(["s3://docs/a.txt", "s3://docs/b*"], { s3 })).texts).toEqual(["a.txt", "b.txt"]);
    for (const { url, headers } of requests) expect(headers).toMatchObject(url!.includes("list-type") ? PAYER : KEYED);
  });

  test("an upload sends them too, and each part has the checksum that Object Lock demands", async () => {
    const isChecked: boolean[] = [];
    const { url, requests } = await serve(async (request, response) => {
      const body = await buffer(request);
      if (request.method === "PUT") isChecked.push(request.headers["content-md5"] === md5(body));
      response.writeHead(200, { etag: '"1"' }).end("<Result><UploadId>1</UploadId></Result>");
    });
    const s3 = { endpoint: url, credentials, requesterPays: true, sseCustomerKey: key };
    await writeOutput("s3a://docs/out.jsonl", ["x".repeat(9 * 2 ** 20)], { s3 });
    expect(isChecked).toEqual([true, true]);
    for (const { headers } of requests) expect(headers).toMatchObject(KEYED);
  });

  test.each<[string, LoadOptions, string[]]>([
    ["s3://docs", {}, ["./a.txt", "./sub/b.txt", "c.txt"]],
    ["s3://docs/*.txt", {}, ["./a.txt", "c.txt"]],
    ["s3://docs", { glob: "sub/*" }, ["./sub/b.txt"]],
    ["s3://docs", { exclude: "sub/b.txt" }, ["./a.txt", "c.txt"]],
    ["s3://docs", { recursive: false }, ["./a.txt", "c.txt"]],
  ])("keys that begin with ./ count as at the top, for %s with %j", async (uri, options, expected) => {
    const { url } = await bucketOf(["./.env", "./a.txt", "./sub/b.txt", "c.txt"]);
    const { blobs } = GenericLoader.from(uri, { s3: { endpoint: url, credentials }, ...options }).plan;
    expect((await collect(blobs.yieldBlobs())).map(({ path }) => path)).toEqual(expected);
  });
});

test.each([
  ["s3", xmlError("AccessDenied", "User: arn:aws:iam::1:user/ada may not perform: kms:Decrypt")],
  ["az", xmlError("AuthorizationFailure", "may not perform: kms:Decrypt\nRequestId:1")],
  ["gs", JSON.stringify({ error: { message: "ada may not perform: kms:Decrypt" } })],
])("the reason that %s gives is in our error", async (scheme, body) => {
  const { url } = await serve((_, response) =>
    response.writeHead(403, { "content-type": "application/xml" }).end(body),
  );
  const store = { endpoint: url, anonymous: true };
  const error = await failure(load(`${scheme}://docs/a.txt`, { s3: store, azure: store, gcs: store }));
  expect(error.message).toMatch(/The server said: .*may not perform: kms:Decrypt$/);
});

describe("a pasted URI", () => {
  const ACCOUNT = "acme.blob.core.windows.net";
  const SAS = "?sv=2024&sr=c&sig=SECRET%3D";

  test.each([
    ["s3a://docs/a b", "s3://docs/a b"],
    ["S3N://docs/a", "s3://docs/a"],
    ["gcs://docs/a", "gs://docs/a"],
    ["abfss://docs@acme.dfs.core.windows.net/a/*.pdf", `az://${ACCOUNT}/docs/a/*.pdf`],
    [`wasbs://docs@${ACCOUNT}${SAS}`, `az://${ACCOUNT}/docs/`],
    [`https://${ACCOUNT}/docs${SAS}`, `az://${ACCOUNT}/docs/`],
    [`https://${ACCOUNT}/docs/my%20files/${SAS}`, `az://${ACCOUNT}/docs/my files/`],
    [`https://${ACCOUNT}/docs/a.pdf${SAS}`, `https://${ACCOUNT}/docs/a.pdf`],
    [`https://${ACCOUNT}.other.test/docs${SAS}`, `https://${ACCOUNT}.other.test/docs`],
  ])("%s stands for %s", (uri, location) => {
    expect(GenericLoader.from(uri).plan.blobs.location).toBe(location);
  });

  test("a container's token is sent with its listing", async () => {
    const { url, requests } = await serve((_, response) =>
      response
        .writeHead(200, { "content-type": "application/xml" })
        .end("<EnumerationResults ContainerName='docs'><Blobs></Blobs><NextMarker/></EnumerationResults>"),
    );
    resolveAllToLoopback();
    await load(`https://${ACCOUNT}/docs${SAS}`, { azure: { endpoint: `${url}/acme` }, allowEmpty: true });
    expect(requests[0]!.url).toMatch(/^\/acme\/docs\?sv=2024&sr=c&sig=SECRET%3D&.*comp=list/);
  });
});

test("a GoogleAuth that has no scopes gets the one for reading, and is left as it was", async () => {
  const { url, requests } = await serve((_, response) => response.end('{ "name": "a.txt" }'));
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
  const scopes: string[] = [];
  // It stands in for Google's token service, so that nothing is sent.
  const fetchImplementation = async (_: unknown, { body }: any) => {
    const claims = new URLSearchParams(body).get("assertion")!.split(".")[1]!;
    scopes.push(JSON.parse(Buffer.from(claims, "base64url").toString()).scope);
    return Response.json({ access_token: "granted", expires_in: 3600 });
  };
  const client = new GoogleAuth({
    projectId: "tests",
    credentials: { client_email: "a@acme.test", private_key: `${privateKey.export({ type: "pkcs8", format: "pem" })}` },
    clientOptions: { transporterOptions: { fetchImplementation } },
  });
  resolveAllToLoopback();
  await blobAt("gs://docs/a.txt", { gcs: { endpoint: url, client } });
  expect(scopes).toEqual(["https://www.googleapis.com/auth/devstorage.read_only"]);
  expect(requests[0]!.headers.authorization).toBe("Bearer granted");
  expect(await client.getClient()).toMatchObject({ scopes: undefined });
});
