import { expect, test } from "vitest";
import { fixture } from "../../support/archives.js";
import { cutBlob, failure, load, loadAs } from "../../support/load.js";

test.each([
  ["\n", [1]],
  ["\r\n", [3, 50]],
  ["\n", [65_536]],
])("a mailbox with %j, in chunks of %j, gives each message", async (lineEnd, sizes) => {
  const mbox = fixture("inbox.mbox").toString().replaceAll("\n", lineEnd).repeat(30);
  const { documents } = await load(cutBlob("a.mbox", mbox, sizes));
  expect(documents).toHaveLength(90);
  expect(documents.slice(-3)).toMatchObject([
    {
      pageContent:
        "The flight is shut.\nFrom Monday it is open.\n\nFrom here on, take care.\nNote: the towpath is wet.",
      metadata: { message_index: 58, subject: "Stoppage" },
    },
    { pageContent: "Thanks.", metadata: { message_index: 59 } },
    { metadata: { source: "a.mbox!/59/route.txt" } },
  ]);
});

test("one bad message of a mailbox is one failure", async () => {
  const mbox = ["Content-Type: application/pkcs7-mime\n\nAAAA", "Subject: s\n\nFine.\n"]
    .map((eml) => `From - 10:30:00\n${eml}\n`)
    .join("");
  const { texts, warnings } = await loadAs("a.mbox", mbox, { onError: "skip" });
  expect(texts).toEqual(["Fine."]);
  expect(warnings).toMatchObject([{ code: "ENCRYPTED", message: expect.stringContaining("index 0") }]);
});

test("a mailbox without a separator is MALFORMED", async () => {
  expect((await failure(loadAs("a.mbox", fixture("message.eml")))).message).toContain('"From " line');
});
