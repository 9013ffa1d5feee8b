import { expect, test } from "vitest";
import { fixture } from "../../support/archives.js";
import { cutBlob, failure, load, loadAs } from "../../support/load.js";

const EXPORT = fixture("notes.enex").toString();

test("each note is a document, and its attachments follow it", async () => {
  const { documents, warnings } = await load(cutBlob("a.enex", EXPORT, [11]));
  expect(documents).toMatchObject([
    {
      pageContent: "# Kit\n\n- [x] Windlass key\n- [ ] Rope\n\n```\na = 1\n  b = 2\n```\n\n- [x] Book a mooring",
      metadata: {
        note_index: 0,
        title: "Trip & kit",
        author: "Zoë Müller",
        tags: ["boats", "café"],
        created: "2020-03-03T09:30:00.000Z",
        updated: "2020-03-04T10:00:00.000Z",
        source_url: "https://canals.example/kit",
      },
    },
    { pageContent: "Go by Crofton.", metadata: { source: "a.enex!/0/route.txt" } },
    { pageContent: "Only a title", metadata: { note_index: 1 } },
  ]);
  expect(warnings).toEqual([]);
});

test("attachments and Markdown can be left out", async () => {
  const { texts } = await loadAs("a.enex", EXPORT, { evernote: { attachments: false, format: "text" } });
  expect(texts).toEqual([expect.stringMatching(/^Kit\n/), "Only a title"]);
});

test("an encrypted passage is left out with a warning", async () => {
  const { texts, warnings } = await loadAs(
    "a.enex",
    EXPORT.replace("<en-note/>", "<en-note>a<en-crypt>QUJD</en-crypt></en-note>"),
  );
  expect(texts.at(-1)).toBe("a");
  expect(warnings).toMatchObject([{ code: "ENCRYPTED" }]);
});

test("a cut export gives its whole notes, and then fails", async () => {
  const { texts, warnings } = await loadAs("a.enex", EXPORT.slice(0, -40), { onError: "skip" });
  expect(texts).toHaveLength(2);
  expect(warnings).toMatchObject([{ code: "MALFORMED" }]);
});

test("other XML is refused", async () => {
  expect((await failure(loadAs("a.enex", "<notes/>"))).message).toContain("no Evernote export");
});
