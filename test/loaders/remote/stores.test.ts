import { inspect } from "node:util";
import fc from "fast-check";
import { OAuth2Client } from "google-auth-library";
import { afterEach, describe, expect, test, vi } from "vitest";
import { AzureBlobLoader } from "../../../src/azure.js";
import { GcsBlobLoader } from "../../../src/gcs.js";
import { GenericLoader, type LoadOptions } from "../../../src/index.js";
import { scopeOf } from "../../../src/loaders/remote/scope.js";
import { Selection } from "../../../src/loaders/selection.js";
import { blobAt } from "../../../src/loaders/sources.js";
import { S3BlobLoader } from "../../../src/s3.js";
import { failure, load } from "../../support/load.js";
import { serve, serveDirectly } from "../web-server.js";

const credentials = { accessKeyId: "id", secretAccessKey: "SECRET", sessionToken: "SECRET" };
const xmlError = (code: string) => `<Error><Code>${code}</Code><Message>about SECRET</Message></Error>`;
afterEach(() => vi.unstubAllEnvs());

describe("a URI", () => {
  test.each([
    [new S3BlobLoader("S3://docs"), "s3://docs/"],
    [new S3BlobLoader("s3://docs/a%20b?#.txt"), "s3://docs/a%20b?#.txt"],
    [new GcsBlobLoader(new URL("gs://docs/é 100%.txt")), "gs://docs/é 100%.txt"],
    [new AzureBlobLoader("azure://docs/what?.txt?sv=1&sig=SECRET"), "az://docs/what?.txt"],
    [new AzureBlobLoader("az://acme.blob.core.windows.net/docs/a"), "az://acme.blob.core.windows.net/docs/a"],
  ])("has its location (%#)", (loader, location) => {
    expect(loader.location).toBe(location);
    expect(inspect(loader, { depth: 9, showHidden: true })).not.toContain("SECRET");
  });

  test.each<[string, LoadOptions]>([
    ["s3://", {}],
    ["s3://id:SECRET@docs/a", {}],
    ["s3://docs/a?X-Amz-Signature=SECRET", {}],
    ["s3://doc*/a", {}],
    ["gs://../a", {}],
    ["az://not-azure.invalid/docs/a", {}],
    ["ftp://ada:SECRET@127.0.0.1/a", {}],
    ["s3://docs", { s3: { anonymous: true, credentials } }],
    ["s3://docs", { s3: { endpoint: "SECRET" } }],
    ["s3://docs", { s3: { bucket: "docs" } as never }],
    ["az://docs", { azure: { connectionString: "SECRET", account: "acme" } }],
    ["gs://docs", { gcs: { client: {} as never } }],
  ])("%s with %j is refused before any request", async (uri, options) => {
    const error = await failure(() => GenericLoader.from(uri, options));
    expect(error.code).toBe("INVALID_OPTION");
    expect(error.message).not.toContain("SECRET");
  });
});

test("what is listed on the server covers all that a glob selects", () => {
  const text = (parts: string[]) =>
    fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength: 4 }).map((all) => all.join(""));
  const glob = text(["a", "b", "/", "*", "?", "**", "[ab]", "{a,b/a}", "@(a|b)", "!(a)", "+(a)", "(a)", "./", "|"]);
  const keys = ["a", "b", "ab", "(a)", "a(a)"].flatMap((name) =>
    ["", "a/", "b/", "ab/", "a/b/", "b/a/"].map((folder) => `${folder}${name}`),
  );
  fc.assert(
    fc.property(fc.array(glob, { minLength: 1, maxLength: 2 }), (globs) => {
      const selection = new Selection({ glob: globs });
      const { prefix, shallow } = scopeOf({ glob: globs });
      const isReached = (key: string) => !key.includes("/") || selection.enters(key.replace(/\/[^/]*$/, ""));
      const missed = keys
        .filter((key) => selection.includes(key) && isReached(key))
        .filter((key) => !key.startsWith(prefix) || (shallow && key.includes("/", prefix.length)));
      // picomatch lets "a/**" match a file named a, which is not in that folder.
      expect(missed.filter((key) => !prefix.startsWith(`${key}/`))).toEqual([]);
    }),
    { numRuns: 1000 },
  );
});

describe("what emulators do not play", () => {
  /** A store that has every object, until it is downloaded. */
  const refusing = (status: number, code: string) =>
    serve(({ method }, response) => {
      if (method === "HEAD") response.writeHead(200, { etag: '"1"', "content-length": 1 }).end();
      else
        response.writeHead(status, { "content-type": "application/xml", "x-ms-error-code": code }).end(xmlError(code));
    });

  test.each([
    ["s3", 403, "InvalidObjectState", "ACCESS_DENIED", /is archived/],
    ["s3", 400, "ExpiredToken", "ACCESS_DENIED", /ExpiredToken/],
    ["s3", 403, "SignatureDoesNotMatch", "ACCESS_DENIED", /SignatureDoesNotMatch/],
    ["s3", 503, "SlowDown", "NETWORK", /SlowDown/],
    ["az", 409, "BlobArchived", "ACCESS_DENIED", /is archived/],
    ["az", 403, "AuthenticationFailed", "ACCESS_DENIED", /AuthenticationFailed/],
  ])("%s answering %i %s is %s, and shows no secret", async (scheme, status, name, code, message) => {
    const { url } = await refusing(status, name);
    const options = {
      s3: { endpoint: url, credentials, retries: 0 },
      azure: { endpoint: `${url}/acme`, sasToken: "sv=1&sig=SECRET" },
    };
    const error = await failure(load(`${scheme}://docs/a.txt`, options));
    expect(error).toMatchObject({ code, source: `${scheme}://docs/a.txt`, message: expect.stringMatching(message) });
    expect(inspect(error, { depth: 9, showHidden: true })).not.toContain("SECRET");
  });

  test("a bare refusal of HEAD is explained by the listing", async () => {
    const { url } = await serve((_, response) => response.writeHead(400).end(xmlError("ExpiredToken")));
    const error = await failure(load("s3://docs/a.txt", { s3: { endpoint: url, credentials } }));
    expect(error).toMatchObject({ code: "ACCESS_DENIED", message: expect.stringContaining("ExpiredToken") });
  });

  test("a failure to connect is not kept", async () => {
    const { url } = await serve((_, response) => response.writeHead(200, { "content-length": 3 }).end());
    const options = { azure: { anonymous: true } };
    vi.stubEnv("AZURE_STORAGE_CONNECTION_STRING", "broken");
    expect((await failure(blobAt("az://docs/a.txt", options))).code).toBe("INVALID_OPTION");
    vi.stubEnv("AZURE_STORAGE_CONNECTION_STRING", `BlobEndpoint=${url}/acme;SharedAccessSignature=sig=1`);
    expect((await blobAt("az://docs/a.txt", options)).size).toBe(3);
  });

  test("a bucket's region is learned once", async () => {
    const { url, requests } = await serve(({ headers }, response) => {
      if (headers.authorization!.includes("/eu-west-2/")) response.writeHead(200, { etag: '"1"' }).end("moved");
      else response.writeHead(301, { "x-amz-bucket-region": "eu-west-2" }).end(xmlError("PermanentRedirect"));
    });
    const s3 = { endpoint: url, credentials, region: "us-east-1" };
    expect((await load(["s3://docs/a.txt", "s3://docs/b.txt"], { s3 })).texts).toEqual(["moved", "moved"]);
    expect(requests).toHaveLength(5);
  });

  test("an endpoint from the environment gets path-style addresses, and anonymous signs nothing", async () => {
    const { url, requests } = await serve((_, response) => response.end("public"));
    vi.stubEnv("AWS_ENDPOINT_URL", url.replace("127.0.0.1", "localhost"));
    expect((await load("s3://docs/a.txt", { s3: { anonymous: true } })).texts).toEqual(["public"]);
    expect(requests.map(({ url, headers }) => [url!.split("?")[0], headers.authorization])).toEqual([
      ["/docs/a.txt", undefined],
      ["/docs/a.txt", undefined],
    ]);
  });

  test.each([
    ["", /cut its listing short/],
    ["<NextContinuationToken>same</NextContinuationToken>", /same page/],
  ])("a listing that cannot be finished is an error (%#)", async (token, message) => {
    const { url } = await serve((_, response) =>
      response.end(`<ListBucketResult><IsTruncated>true</IsTruncated>${token}</ListBucketResult>`),
    );
    expect((await failure(load("s3://docs", { s3: { endpoint: url, credentials } }))).message).toMatch(message);
  });

  test("Cloud Storage gets the client's token, and an emulator gets none", async () => {
    const { url, requests } = await serve((_, response) => response.end('{ "name": "a.txt", "size": "12" }'));
    const client = new OAuth2Client();
    client.setCredentials({ access_token: "SECRET" });
    expect((await blobAt("gs://docs/a.txt", { gcs: { endpoint: url, client } })).size).toBe(12);
    vi.stubEnv("STORAGE_EMULATOR_HOST", `${url}/storage/v1/`);
    await blobAt("gs://docs/a.txt");
    expect(requests.map(({ headers }) => headers.authorization)).toEqual(["Bearer SECRET", undefined]);
    expect(requests[1]!.url).toMatch(/^\/storage\/v1\/b\/docs\/o\/a.txt\?/);

    const error = await failure(load("gs://docs/a.txt", { gcs: { endpoint: url, client: new OAuth2Client() } }));
    expect(error).toMatchObject({ code: "ACCESS_DENIED", message: expect.stringContaining("no usable credentials") });
  });

  test("a server may close the connection while the reader is busy", async () => {
    const size = 2 * 65_536;
    const { url } = await serveDirectly((request, response) => {
      if (!request.url!.includes("alt=media")) response.end(JSON.stringify({ name: "a.txt", size }));
      else response.writeHead(200, { connection: "close", "content-length": size }).end(Buffer.alloc(size));
    });
    let length = 0;
    for await (const chunk of (await blobAt("gs://docs/a.txt", { gcs: { endpoint: url } })).stream()) {
      length += chunk.length;
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
    expect(length).toBe(size);
  });

  test("Azure refuses a name that would leave the container, and a bad connection string", async () => {
    const { url, requests } = await serve((_, response) => response.end());
    const azure = { endpoint: `${url}/acme`, anonymous: true };
    expect((await failure(blobAt("az://docs/../other/a.txt", { azure }))).code).toBe("NOT_FOUND");
    expect(requests).toEqual([]);
    const error = await failure(load("az://docs", { azure: { connectionString: "AccountKey=SECRET" } }));
    expect(error.code).toBe("INVALID_OPTION");
    expect(inspect(error)).not.toContain("SECRET");
  });
});
