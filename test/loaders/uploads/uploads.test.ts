import { once } from "node:events";
import { createReadStream, openAsBlob, readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { GenericLoader, loadDocuments } from "../../../src/index.js";
import { folderWith } from "../../support/files.js";

const CSV = "boat,toll\nbarge,12\n";
const bytes = (text: string) => new TextEncoder().encode(text);
const webStream = (text: string) => new Response(text).body!;
const first = async (source: any, options = {}) => (await loadDocuments(source, options))[0]!;

async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as any).port}`;
}

/** Rows without end, and how far they have been read. */
function endlessRows(header: string, row: string) {
  const state = { sent: 0, isCancelled: false };
  const chunk = bytes(row.repeat(1000));
  const stream = new ReadableStream({
    start: (controller) => controller.enqueue(bytes(header)),
    pull(controller) {
      state.sent += chunk.length;
      controller.enqueue(chunk);
    },
    cancel() {
      state.isCancelled = true;
    },
  });
  return { stream, state };
}

test.each<[string, () => unknown]>([
  ["an ArrayBuffer", () => bytes(CSV).buffer],
  ["a web Blob", () => new Blob([CSV])],
  ["a Response", () => new Response(bytes(CSV))],
  ["a web stream", () => webStream(CSV)],
  ["a Node stream", () => Readable.from([bytes(CSV.slice(0, 5)), bytes(""), bytes(CSV.slice(5))])],
  ["a stream of strings", () => Readable.from([...CSV])],
  [
    "a generator that fills one buffer again",
    async function* () {
      const buffer = new Uint8Array(1);
      for (const byte of bytes(CSV)) yield buffer.fill(byte);
    },
  ],
])("%s without a name gives what its bytes give, ids too", async (_, make) => {
  const options = { fileType: "csv" };
  expect(await loadDocuments(make() as any, options)).toEqual(await loadDocuments(bytes(CSV), options));
});

describe("names and types", () => {
  test.each([
    ["tolls.csv", "application/vnd.ms-excel", "tolls.csv"],
    ["blob", "text/csv", "blob"],
    ["C:\\fakepath\\tolls.csv", "", "tolls.csv"],
    ["/etc/../tolls.csv", "", "tolls.csv"],
  ])("the File %s of type %j", async (name, type, source) => {
    expect(await first(new File([CSV], name, { type }))).toMatchObject({
      pageContent: "boat: barge, toll: 12",
      metadata: { source, file_name: source, mime_type: "text/csv" },
    });
  });

  test("the charset of a type decodes the text", async () => {
    const blob = new Blob([Uint8Array.of(0xf0, 0xd2, 0xc9)], { type: "text/plain; charset=koi8-r" });
    expect((await first(blob)).pageContent).toBe("При");
  });

  test("a file's stream is named by its path, and says if there is no such file", async () => {
    const path = join(folderWith({ "tolls.csv": CSV }), "tolls.csv");
    expect(await loadDocuments(createReadStream(path))).toEqual(await loadDocuments(path));
    await expect(first(createReadStream(`${path}.gone`))).rejects.toMatchObject({ code: "NOT_FOUND" });
  });

  test("a Response is named by its address without secrets, and by its Content-Disposition", async () => {
    const origin = await serve(({ url }, response) => {
      const name = `attachment; filename="x.txt"; filename*=UTF-8''p%C3%A9age.csv`;
      response.writeHead(url === "/gone.csv" ? 404 : 200, url === "/export" ? { "content-disposition": name } : {});
      response.end(CSV);
    });
    const metadataAt = async (path: string) => (await first(await fetch(origin + path))).metadata;
    expect(await metadataAt("/a%20b.csv?X-Amz-Signature=s")).toMatchObject({
      source: `${origin}/a%20b.csv`,
      file_name: "a b.csv",
    });
    expect(await metadataAt("/export")).toMatchObject({ file_name: "péage.csv", mime_type: "text/csv" });
    await expect(metadataAt("/gone.csv")).rejects.toMatchObject({ code: "NOT_FOUND", source: `${origin}/gone.csv` });
  });

  test("a server's request has its type, and can be answered after a failure", async () => {
    const origin = await serve((request, response) => {
      const answer = first(request).then(({ pageContent }) => pageContent, String);
      answer.then((text) => response.end(text));
    });
    const post = async (init: RequestInit) => (await fetch(origin, { method: "POST", ...init })).text();
    expect(await post({ body: CSV, headers: { "content-type": "text/csv" } })).toBe("boat: barge, toll: 12");
    expect(await post({ body: new Uint8Array(1_500_000) })).toContain("no parser reads");
    expect(await post({ body: new FormData() })).toContain("is a form");
  });
});

describe("long uploads", () => {
  const filler = Buffer.alloc(1_200_000, "a ");
  const inPieces = (data: Uint8Array) => Readable.from([data.subarray(0, 1_100_000), data.subarray(1_100_000)]);

  test.each([
    ["csv", "boat,toll\n", "barge,12\n"],
    ["jsonl", "", '{"boat":"barge","toll":12}\n'],
  ])("a stream of %s is read as the loop goes, and cancelled when it is left", async (fileType, header, row) => {
    const { stream, state } = endlessRows(header, row);
    for await (const { pageContent } of GenericLoader.from(stream, { fileType })) {
      expect(pageContent).toBe("boat: barge, toll: 12");
      break;
    }
    expect(state.sent).toBeLessThan(2 ** 21);
    expect(state.isCancelled).toBe(true);
  });

  test("archives give what their bytes give", async () => {
    const zip = zipSync({ "a.txt": filler, "b.csv": bytes(CSV) }, { level: 0 });
    const path = join(folderWith({ "a.zip": Buffer.from(zip) }), "a.zip");
    const expected = await loadDocuments(zip);
    expect(await loadDocuments(inPieces(readFileSync(path)))).toEqual(expected);
    expect(await loadDocuments(await openAsBlob(path))).toEqual(expected);
    expect((await first(inPieces(gzipSync(filler, { level: 0 })))).pageContent).toHaveLength(filler.length);
  });

  test("the source of a stream does not depend on how it was cut", async () => {
    expect((await first(inPieces(filler))).id).toBe((await first(Readable.from([filler]))).id);
  });

  test("a PDF without end is refused at the limit", async () => {
    const { stream, state } = endlessRows("%PDF-1.7\n", "0 0 obj\n");
    await expect(first(stream, { limits: { maxBlobBytes: 2 ** 21 } })).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
    expect(state.isCancelled).toBe(true);
  });

  test.each([10, 1_200_000])("a stream that breaks after %i bytes is that file's failure", async (length) => {
    async function* broken() {
      yield filler.subarray(0, length);
      throw new Error("reset");
    }
    const errors: string[] = [];
    const onError = (error: any) => errors.push(`${error.code} ${error.message}`);
    expect(await loadDocuments([broken(), webStream("next")], { onError })).toMatchObject([{ pageContent: "next" }]);
    expect(errors).toEqual([expect.stringMatching(/^NETWORK .*broke off \(reset\)/)]);
  });
});

test("an abort ends the wait for a silent stream, and destroys it", async () => {
  const stream = new PassThrough();
  await expect(first(stream, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ name: "TimeoutError" });
  expect(stream.destroyed).toBe(true);
});

test("a File can be loaded twice, and a stream says that it cannot", async () => {
  const again = async (source: any) => {
    const loader = GenericLoader.from(source);
    await loader.load();
    return loader.load();
  };
  expect(await again(new File(["text"], "a.txt"))).toHaveLength(1);
  for (const source of [webStream("text"), Readable.from(["text"]), new Response("text")]) {
    await expect(again(source)).rejects.toMatchObject({
      code: "INVALID_OPTION",
      message: expect.stringContaining("only once"),
    });
  }
});

test("what is no source is a wrong call", async () => {
  for (const source of [Readable.from([{ row: 1 }]), new Request("http://127.0.0.1/"), null]) {
    await expect(first(source)).rejects.toMatchObject({ code: "INVALID_OPTION" });
  }
});
