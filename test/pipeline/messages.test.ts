import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeWhole } from "../../src/blob/write-whole.js";
import { loadDocuments } from "../../src/index.js";
import { docsluice } from "../support/cli.js";
import { folderWith } from "../support/files.js";
import { failure } from "../support/load.js";

test.skipIf(!existsSync("/dev/full"))("a full disk is called that", async () => {
  const error = await failure(writeWhole("/dev/full", ["text"]));
  expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", message: expect.stringContaining("the disk is full") });
});

describe("with transformers", () => {
  const cause = new TypeError("no b");
  const picky = {
    async *transform(documents: any) {
      for await (const document of documents) {
        if (document.pageContent === "b") throw cause;
        yield document;
      }
    },
  };
  const idle = { transform: (documents: any) => documents };

  test("an error in one names the file, once", async () => {
    const root = folderWith({ "a.txt": "a", "b.txt": "b", "c.txt": "c" });
    const source = join(root, "b.txt");
    const error = await failure(loadDocuments(root, { transformers: [idle, picky, idle] }));
    expect(error).toMatchObject({ source, cause, message: `${source}: a transformer failed: no b` });
  });

  test("what onError throws comes through as it is", async () => {
    const onError = () => Promise.reject(cause);
    const root = folderWith({ "a.txt": "a", "bad.json": "{" });
    await expect(loadDocuments(root, { transformers: [picky, idle], onError })).rejects.toBe(cause);
  });
});

describe.skipIf(process.platform === "win32")("control characters in a file's name", () => {
  const name = "a\x1b[2J\nerror FORGED\r\u009b\u202e.json";
  const shown = "a\uFFFD[2J\uFFFDerror FORGED\uFFFD\uFFFD\uFFFD.json";

  test("stay in an error's source, and out of its message", async () => {
    const root = folderWith({ [name]: "{" });
    const error = await failure(loadDocuments(root));
    expect(error.source).toBe(join(root, name));
    expect(error.message.startsWith(`${join(root, shown)}: `)).toBe(true);
  });

  test("do not reach the terminal", async () => {
    const root = folderWith({ [name]: "{", [`${name}.bin`]: Buffer.alloc(9) });
    const { stderr } = await docsluice(["load", root, "--workers", "0"]);
    expect(stderr.split("\n").map((line) => line.includes(shown))).toEqual([true, true, false, false]);
  });
});
