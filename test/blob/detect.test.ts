import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { Blob, type BlobOptions } from "../../src/index.js";
import { cutBlob, load } from "../support/load.js";

const DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";
const pdf = "%PDF-1.7\n1 0 obj";
const png = Buffer.from("89504e470d0a1a0a0000000d4948445200000001000000010806000000000000000000000049444154", "hex");
const mail = "From: ada@canals.example\nTo: Jan\nSubject: Tolls\n\nHi";
const filler = Uint8Array.from({ length: 20_000 }, (_, at) => at % 251);
const docx = zipSync({ "media/first.bin": [filler, { level: 0 }], "word/document.xml": Buffer.from("<w/>") });

const parser = {
  async *lazyParse(blob: Blob) {
    yield { pageContent: blob.mimeType ?? "", metadata: {} };
  },
};

test.each<[string, string | Uint8Array, string, BlobOptions?]>([
  ["report.txt", pdf, "application/pdf"],
  ["report.txt", pdf, "text/csv", { mimeType: ".CSV" }],
  ["letter.zip", docx, DOCX],
  ["letter", docx, DOCX],
  ["notes.txt", zipSync({ "a.txt": Buffer.from("a") }), "application/zip"],
  ["picture.txt", png, "image/png"],
  ["DATA.CSV", "a,b", "text/csv"],
  ["main.ts", "let a", "text/x-typescript"],
  ["main.rs", "fn a() {}", "text/x-rust"],
  ["style.css", "a {}", "text/css"],
  ["cars.csv", "BMW,Audi\n1,2", "text/csv"],
  ["about.txt", "A PDF starts with %PDF-1.7", "text/plain"],
  ["wide.txt", Buffer.from("\uFEFFhello there", "utf16le"), "text/plain"],
  ["README", "Hello", "text/plain"],
  ["LICENSE-2.0", "Hello", "text/plain"],
  ["go.mod", "module a", "text/plain"],
  ["App.csproj", "<Project/>", "text/plain"],
  ["Dockerfile.dev", "FROM a", "text/plain"],
  ["kernel.lock", filler, "application/octet-stream"],
  ["a.xyz123", "Hello", "application/octet-stream"],
  ["12", mail, "message/rfc822"],
  ["1772532000.M1P2.host:2,S", `Received: from a\r\n\tby b\r\n${mail}`, "message/rfc822"],
  ["1772532000.M1P2.canals.org", mail, "message/rfc822"],
  ["mail.txt", mail, "text/plain"],
  ["memo", mail.replace("ada@canals.example", "Ada"), "text/plain"],
  ["letter", `Dear Jan,\n${mail}`, "text/plain"],
  ["core", filler, "application/octet-stream"],
  ["export", "a,b", "text/csv", { contentType: "text/x-csv; charset=utf-8" }],
  ["export", "a,b", "text/plain", { contentType: "binary/octet-stream" }],
  ["export.json", "{}", "application/json", { contentType: "text/plain" }],
])("%s (case %#)", async (source, content, expected, options) => {
  const { texts } = await load(Blob.fromData(Buffer.from(content), { source, ...options }), { parser });
  expect(texts).toEqual([expected]);
});

test("a stream cut into single bytes is detected alike", async () => {
  expect((await load(cutBlob("letter", docx, [1]), { parser })).texts).toEqual([DOCX]);
});

test.each([10, 9_000_000])("detecting and parsing %i bytes opens the source once", async (size) => {
  let opened = 0;
  const blob = new Blob({
    source: "notes",
    size,
    async *open() {
      opened++;
      for (let sent = 0; sent < size; sent += 100_000) yield Buffer.alloc(Math.min(100_000, size), "a");
    },
  });
  expect((await load(blob)).texts[0]).toHaveLength(size);
  expect(opened).toBe(1);
});
