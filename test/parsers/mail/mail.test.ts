import { expect, test } from "vitest";
import { fixture, zip } from "../../support/archives.js";
import { failure, loadAs } from "../../support/load.js";

const MESSAGE = fixture("message.eml").toString();
const withParts = (type: string, ...parts: string[]) =>
  `Subject: s\nContent-Type: multipart/${type}; boundary=b\n\n${parts.map((part) => `--b\n${part}\n`).join("")}--b--\n`;

test.each([
  ["as it is", MESSAGE],
  ["with CRLF", MESSAGE.replaceAll("\n", "\r\n")],
  ["with a byte-order mark", `\ufeff${MESSAGE}`],
  ["in UTF-16", Buffer.from(`\ufeff${MESSAGE}`, "utf16le")],
  ["after a mailbox's separator", `\nFrom - Tue Mar  3 10:30:00 2020\n${MESSAGE}`],
])("a message %s gives its body, its headers and its attachments", async (_, content) => {
  const { documents, warnings } = await loadAs("a.eml", content);
  expect(documents).toMatchObject([
    {
      pageContent: "# Tolls\n\nThe “new” toll is €5.",
      metadata: {
        subject: "Tolls in €",
        from: "Zoë Müller <zoe@canals.example>",
        to: ["Jan <jan@canals.example>", "ada@canals.example"],
        cc: ["trust@canals.example"],
        date: "2020-03-03T09:30:00.000Z",
        message_id: "<1@canals.example>",
      },
    },
    { pageContent: "lock: Crofton, toll: 5", metadata: { source: "a.eml!/tolls.csv" } },
    { pageContent: "They were lower.", metadata: { source: "a.eml!/attachment.eml", subject: "Old tolls" } },
  ]);
  expect(warnings).toEqual([]);
});

test("attachments and Markdown can be left out", async () => {
  const { texts } = await loadAs("a.eml", MESSAGE, { mail: { attachments: false, format: "text" } });
  expect(texts).toEqual(["Tolls\n\nThe “new” toll is €5."]);
});

test.each([
  ["3 Mar 2020 10:30:00", "2020-03-03T10:30:00.000Z"],
  ["Tue, 3 Mar 2020 10:30 -0500 (EST)", "2020-03-03T15:30:00.000Z"],
  ["day 3", "day 3"],
])("the date %s is %s, and a message without a body has its subject as text", async (written, date) => {
  const { documents } = await loadAs("a.eml", `Subject: Lunch?\nDate: ${written}\n\n`);
  expect(documents).toMatchObject([{ pageContent: "Lunch?", metadata: { date } }]);
});

test("a logo in the body is no warning, and an attached picture is", async () => {
  const picture = (header: string) => `Content-Type: image/png\n${header}\n\nx`;
  const eml = withParts(
    "mixed",
    "\nHi",
    picture("Content-ID: <a>"),
    picture("Content-Disposition: attachment; filename=b.png"),
  );
  expect((await loadAs("a.eml", eml)).warnings).toMatchObject([{ code: "UNSUPPORTED_TYPE", source: "a.eml!/b.png" }]);
});

test("a message that is cut short gives what is whole, and a warning", async () => {
  const { texts, warnings } = await loadAs("a.eml", MESSAGE.slice(0, -20));
  expect(texts).toHaveLength(2);
  expect(warnings).toMatchObject([{ code: "MALFORMED", source: "a.eml" }]);
});

test.each([
  ["ENCRYPTED", withParts("encrypted", "\nVersion: 1")],
  ["ENCRYPTED", "Content-Type: application/pkcs7-mime; smime-type=enveloped-data\n\nAAAA"],
  ["MALFORMED", "Only some words."],
  ["LIMIT_EXCEEDED", `${"Content-Type: message/rfc822\n\n".repeat(20)}Subject: s\n\nx`],
])("%s (%#)", async (code, eml) => {
  expect((await failure(loadAs("a.eml", eml))).code).toBe(code);
});

const attachment = (name: string, bytes: Buffer) =>
  `Content-Disposition: attachment; filename=${name}\nContent-Transfer-Encoding: base64\n\n${bytes.toString("base64")}`;

test("a message that lacks only its last boundary gives all of itself, with a warning", async () => {
  const eml = withParts("mixed", "\nHi", attachment("a.txt", Buffer.from("Tolls"))).replace("--b--\n", "");
  expect(await loadAs("a.eml", eml)).toMatchObject({ texts: ["Hi", "Tolls"], warnings: [{ code: "MALFORMED" }] });
});

test("a body that is cut short does not cost the attachment before it", async () => {
  const eml = withParts("mixed", attachment("a.txt", Buffer.from("Tolls")), "\nHi there").slice(0, -10);
  expect((await loadAs("a.eml", eml)).texts).toEqual(["Hi th", "Tolls"]);
});

test("an attachment that cannot be read is a warning, however deep its fault is", async () => {
  const locked = Buffer.from(zip({ "a.txt": "a" }));
  locked[locked.indexOf("PK\x01\x02") + 8] = 1;
  const eml = withParts(
    "mixed",
    "\nHi",
    attachment("empty.pdf", Buffer.alloc(0)),
    attachment("locked.zip", locked),
    attachment("mixed.zip", Buffer.from(zip({ "bad.ipynb": "{", "good.txt": "Good" }))),
  );
  expect(await loadAs("a.eml", eml)).toMatchObject({
    texts: ["Hi", "Good"],
    warnings: [
      { code: "MALFORMED", source: "a.eml!/empty.pdf" },
      { code: "ENCRYPTED", source: "a.eml!/locked.zip" },
      { code: "MALFORMED", source: "a.eml!/mixed.zip!/bad.ipynb" },
    ],
  });
});
