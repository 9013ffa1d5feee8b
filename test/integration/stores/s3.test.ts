import { S3Client } from "@aws-sdk/client-s3";
import { afterAll, describe, expect, test } from "vitest";
import { GenericLoader } from "../../../src/index.js";
import { writeOutput } from "../../../src/loaders/output.js";
import { S3BlobLoader } from "../../../src/s3.js";
import { docsluice, jsonLines } from "../../support/cli.js";
import { failure, load } from "../../support/load.js";
import { faults } from "../support/fault-proxy.js";
import { s3 } from "./backends.js";
import { contract } from "./contract.js";
import { remoteContract } from "./remote-contract.js";

const backend = await s3();
afterAll(() => backend.stop());

contract(backend);
remoteContract(backend);

const { server, proxy } = backend;

test("the caller's client is used, and a cut body is resumed through it", async () => {
  const client = new S3Client({ ...backend.options().s3, forcePathStyle: true } as never);
  await server.put("own/a.txt", "x".repeat(100_000));
  const rule = proxy.inject(backend.isDownload, faults.reset);
  const documents = await new GenericLoader(new S3BlobLoader("s3://docs/own/", { client })).load();
  client.destroy();
  expect(documents.map(({ pageContent }) => pageContent.length)).toEqual([100_000]);
  expect(rule.left).toBe(0);
});

test("a missing bucket is named as the cause", async () => {
  const error = await failure(load("s3://nothing/a.txt", backend.options()));
  expect(error).toMatchObject({ code: "NOT_FOUND", message: expect.stringContaining("no such bucket") });
});

describe("output", () => {
  const isPart = ({ method }: { method?: string }) => method === "PUT";
  const line = `${"é".repeat(50_000)}\n`;

  test("it is sent in parts as it is made, through a fault, and appears only at the end", async () => {
    await server.put("out/big.jsonl", "old");
    const rule = proxy.inject(isPart, faults.answer(503));
    async function* pieces() {
      for (let count = 0; count < 100; count++) yield line;
      expect(proxy.requests.filter(isPart)).toHaveLength(2);
      expect(await server.get("out/big.jsonl")).toBe("old");
    }
    await writeOutput("s3://docs/out/big.jsonl", pieces(), backend.options());
    expect((await server.get("out/big.jsonl")) === line.repeat(100)).toBe(true);
    expect(rule.left).toBe(0);
  });

  test("a failure leaves the old object and no parts", async () => {
    await server.put("out/kept.jsonl", "old");
    async function* pieces() {
      for (let count = 0; count < 100; count++) yield line;
      throw new Error("broken");
    }
    await expect(writeOutput("s3://docs/out/kept.jsonl", pieces(), backend.options())).rejects.toThrow("broken");
    expect(await server.get("out/kept.jsonl")).toBe("old");
    expect(proxy.requests.filter(({ method }) => method === "DELETE")).toHaveLength(1);
  });

  test("no output is an empty object", async () => {
    await writeOutput("s3://docs/out/empty.jsonl", [], backend.options());
    expect(await server.get("out/empty.jsonl")).toBe("");
  });

  test("a wrong destination is known before any work is done", async () => {
    const never = { [Symbol.iterator]: () => expect.unreachable() };
    expect((await failure(writeOutput("s3://nothing/a", never, backend.options()))).code).toBe("NOT_FOUND");
    expect((await failure(writeOutput("s3://docs/out/", never, backend.options()))).code).toBe("INVALID_OPTION");
    expect((await failure(writeOutput("gs://docs/a", never))).code).toBe("INVALID_OPTION");
  });

  test("--out takes a URI", async () => {
    const args = ["load", "s3://docs/tree/reports", "--out", "s3://docs/out/a b+c.jsonl"];
    const { status } = await docsluice(args, { env: { ...process.env, ...backend.env } });
    expect(jsonLines(await server.get("out/a b+c.jsonl"))).toHaveLength(4);
    expect(status).toBe(0);
  });
});
