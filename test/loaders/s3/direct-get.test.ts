import { createHash, createHmac } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { expect, test } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { blobAt } from "../../../src/loaders/sources.js";
import { faults } from "../../integration/support/fault-proxy.js";
import { fileServer, serve } from "../web-server.js";

const credentials = { accessKeyId: "id", secretAccessKey: "secret", sessionToken: "token" };
const isFromSdk = ({ headers }: IncomingMessage) => "amz-sdk-invocation-id" in headers;

/** Checks a request without a query as S3 does, by Signature Version 4. The emulator checks no signature. */
function isWellSigned({ method, url, headers }: IncomingMessage) {
  const [, scope, names, signature] = /id\/(\S+), SignedHeaders=(\S+), Signature=(\w+)/.exec(headers.authorization!)!;
  const signed = names!.split(";").map((name) => `${name}:${headers[name]}\n`);
  const canonical = [method, url, "", signed.join(""), names, headers["x-amz-content-sha256"]].join("\n");
  const hash = createHash("sha256").update(canonical).digest("hex");
  const steps = [...scope!.split("/"), ["AWS4-HMAC-SHA256", headers["x-amz-date"], scope, hash].join("\n")];
  const key = steps.reduce((key, step) => createHmac("sha256", key).update(step).digest(), Buffer.from("AWS4secret"));
  return key.toString("hex") === signature && scope!.endsWith("/eu-west-2/s3/aws4_request");
}

test.each(["a.txt", "a b+c/100%?#[é]!'(*)~,=&.txt", "/a//b.txt"])(
  "%s is downloaded from the SDK's own address, and well signed",
  async (key) => {
    const { url, requests } = await serve(fileServer({ body: "0123456789" }));
    const blob = await blobAt(`s3://docs/${key}`, {
      s3: { endpoint: `${url}/base`, region: "eu-west-2", credentials },
    });
    expect(await blob.text()).toBe("0123456789");
    expect(Buffer.concat(await collect(blob.stream({ start: 8 }))).toString()).toBe("89");
    expect(requests.map(isFromSdk)).toEqual([true, false, false]);
    expect(requests.map(isWellSigned)).toEqual([true, true, true]);
    expect(new Set(requests.map(({ url, headers }) => `${headers.host}${url}`)).size).toBe(1);
    expect(requests[2]!.headers).toMatchObject({ "x-amz-security-token": "token", "if-match": `"${blob.version}"` });
  },
);

test("a key with dots for a name is left to the SDK, and so is all else once a signature is refused", async () => {
  const server = await serve(fileServer({ body: "text" }));
  const options = { s3: { endpoint: server.url, credentials } };
  await (await blobAt("s3://docs/a/../b.txt", options)).text();
  expect(server.requests.at(-1)!.url).toContain("/docs/a/../b.txt");

  const refusal = faults.answer(403, {}, "<Error><Code>SignatureDoesNotMatch</Code></Error>");
  server.inject((request) => !isFromSdk(request), refusal, Infinity);
  const blob = await blobAt("s3://docs/a.txt", options);
  expect([await blob.text(), await blob.text()]).toEqual(["text", "text"]);
  expect(server.requests.filter((request) => !isFromSdk(request))).toHaveLength(1);
});
