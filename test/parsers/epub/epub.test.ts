import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { fixture, zip } from "../../support/archives.js";
import { failure, loadAs } from "../../support/load.js";

const FILES = unzipSync(fixture("book.epub"));
const encryption = (path: string) => ({
  "META-INF/encryption.xml": `<encryption><enc:CipherReference URI="${path}"/></encryption>`,
});

test("chapters come in the spine's order, named by the contents or by their heading", async () => {
  const { documents } = await loadAs("book.epub", fixture("book.epub"));
  const book = { title: "The Cut", author: "Zoë Müller" };
  expect(documents).toMatchObject([
    {
      pageContent: "## One\n\nWe left, slowly.",
      metadata: { ...book, chapter_index: 1, chapter_title: "1. Setting out" },
    },
    { pageContent: "## Arriving\n\nWe moored.", metadata: { ...book, chapter_index: 2, chapter_title: "Arriving" } },
  ]);
});

test("an EPUB 2 book is named by its NCX, and can be plain text", async () => {
  const opf = Buffer.from(FILES["OPS/book.opf"]!)
    .toString()
    .replace(/href="nav.xhtml"[^>]*/, 'href="toc.ncx" media-type="application/x-dtbncx+xml"/');
  const ncx = '<ncx><navPoint><navLabel><text>The end</text></navLabel><content src="text/a.xhtml"/></navPoint></ncx>';
  const { documents } = await loadAs("a.epub", zip({ ...FILES, "OPS/book.opf": opf, "OPS/toc.ncx": ncx }), {
    epub: { format: "text" },
  });
  expect(documents[1]).toMatchObject({ pageContent: "Arriving\n\nWe moored.", metadata: { chapter_title: "The end" } });
});

test("a missing chapter is one failure", async () => {
  const { "OPS/text/z one.xhtml": _, ...rest } = FILES;
  const { texts, warnings } = await loadAs("a.epub", zip(rest), { onError: "skip" });
  expect(texts).toHaveLength(1);
  expect(warnings).toMatchObject([{ code: "MALFORMED", message: expect.stringContaining("z one.xhtml is missing") }]);
});

test("DRM is ENCRYPTED, and an obfuscated font is not", async () => {
  expect((await failure(loadAs("a.epub", zip({ ...FILES, ...encryption("OPS/text/a.xhtml") })))).code).toBe(
    "ENCRYPTED",
  );
  expect((await loadAs("a.epub", zip({ ...FILES, ...encryption("OPS/a.otf") }))).texts).toHaveLength(2);
});

test("a cut file, or one without a package, is MALFORMED", async () => {
  expect((await failure(loadAs("a.epub", fixture("book.epub").subarray(0, 900)))).code).toBe("MALFORMED");
  expect((await failure(loadAs("a.epub", zip({ mimetype: "application/epub+zip" })))).message).toContain(
    "no package file",
  );
});
