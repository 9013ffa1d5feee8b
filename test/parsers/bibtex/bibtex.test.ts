import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Blob, LoadOptions } from "../../../src/index.js";
import { pdfPaths } from "../../../src/parsers/bibtex/files.js";
import { latexToText } from "../../../src/parsers/bibtex/latex.js";
import { fixture } from "../../support/archives.js";
import { folderWith } from "../../support/files.js";
import { failure, load, loadAs } from "../../support/load.js";

test("each entry is a document, with its abstract or else its title as text", async () => {
  const { documents } = await loadAs("a.bib", fixture("references.bib"));
  expect(documents).toMatchObject([
    {
      pageContent: "Traffic fell by 90% as railways grew, with $r^2 = 0.8$.",
      metadata: {
        source: "a.bib",
        original_source: "Scopus",
        entry_type: "article",
        citation_key: "muller2020",
        author: "Müller, Zoë and Dvořák, Jan",
        title: "The Kennet & Avon: 1810–1950",
        journal: "Journal of Canal History, new series",
        year: "2020",
        month: "March",
        url: "https://canals.example/~zoe/a--b",
      },
    },
    { pageContent: "Weirs", metadata: { item_index: 1, booktitle: "Waterways", year: "1999" } },
    { pageContent: "Waterways" },
  ]);
});

test.each([
  [String.raw`Garc{\'\i}a, Fran\c cois, {\L}ukasz, Gau\ss{} and Erd\H{o}s`, "García, François, Łukasz, Gauß and Erdős"],
  [String.raw`\textit{E.~coli} and {\bf $\beta$}-cells \textendash{} \LaTeX`, "E. coli and β-cells – LaTeX"],
  [String.raw`10\textsuperscript{6}, 10{\textsuperscript{-3}}, 2\textsuperscript{nd}`, "10^6, 10^-3, 2nd"],
  [String.raw`From $5 to \$9 at \url{https://a.example/~b}`, "From $5 to $9 at https://a.example/~b"],
  [String.raw`We offer \ours for ${"``"}all''`, String.raw`We offer \ours for “all”`],
])("%s", (latex, text) => {
  expect(latexToText(latex)).toBe(text);
});

test("a bad entry is one failure with its line, and the next is read", async () => {
  const bib = "@misc{a, title={One}}\n\n@misc{b, title={Open {brace},\n@misc{c, title={Three}}\n";
  const { texts, warnings } = await loadAs("a.bib", bib, { onError: "skip" });
  expect(texts).toEqual(["One", "Three"]);
  expect(warnings).toMatchObject([{ code: "MALFORMED", message: expect.stringContaining("line 3") }]);
});

test("abbreviations cannot multiply without end", async () => {
  const bib = `@string{a = "aa"}\n${"@string{a = a # a}\n".repeat(40)}`;
  expect((await failure(loadAs("a.bib", bib))).message).toContain("too long");
});

test.each([
  ["a b.pdf", ["a b.pdf"]],
  ["Full Text PDF:files/1/a.pdf:application/pdf;Snapshot:files/2/a.html:text/html", ["files/1/a.pdf"]],
  [String.raw`PDF:C\:\\Zotero\\a\; b.pdf:application/pdf`, ["C:/Zotero/a; b.pdf"]],
  [String.raw`:C$\backslash$:/Papers/a{\_}b.pdf:pdf`, ["C:/Papers/a_b.pdf"]],
  [String.raw`C:\Papers\a.pdf;/papers/b.PDF`, ["C:/Papers/a.pdf", "/papers/b.PDF"]],
  [String.raw`:a.pdf:PDF:https\://a.example/b.pdf`, ["a.pdf"]],
  ["file:///papers/a%20b.pdf;https://a.example/c.pdf", ["/papers/a b.pdf"]],
])("the file field %s", (field, paths) => {
  expect(pdfPaths(field)).toEqual(paths);
});

const PDF_AS_TEXT = {
  async *lazyParse(blob: Blob) {
    yield { pageContent: await blob.text(), metadata: {} };
  },
};
const entryWith = (file: string) => `@misc{a, abstract={Short.}, file={${file}}}`;
const reading = (allowedFolders?: string): LoadOptions => ({
  bibtex: { readFiles: true, allowedFolders },
  parsers: { ".pdf": PDF_AS_TEXT },
  onError: "skip",
});

test("a PDF beside the bibliography is read, by option", async () => {
  const root = folderWith({ "a.bib": entryWith("PDF:files/a.pdf:application/pdf"), "files/a.pdf": "Long." });
  expect((await load(join(root, "a.bib"))).texts).toEqual(["Short."]);
  expect((await load(join(root, "a.bib"), reading())).texts).toEqual(["Short.\n\nLong."]);
});

test.each(["../library-2/a.pdf", "link.pdf"])("%s is read only if its folder is allowed", async (file) => {
  const root = folderWith({ "library/a.bib": entryWith(file), "library-2/a.pdf": "Long." });
  symlinkSync(join(root, "library-2/a.pdf"), join(root, "library/link.pdf"));
  const bib = join(root, "library/a.bib");
  expect(await load(bib, reading())).toMatchObject({ texts: ["Short."], warnings: [{ code: "ACCESS_DENIED" }] });
  expect((await load(bib, reading(join(root, "library-2")))).texts).toEqual(["Short.\n\nLong."]);
});

test("a bibliography that is no local file has no folder of its own", async () => {
  const root = folderWith({ "a.pdf": "Long." });
  const result = await loadAs(join(root, "a.bib"), entryWith("a.pdf"), reading());
  expect(result).toMatchObject({ texts: ["Short."], warnings: [{ code: "ACCESS_DENIED" }] });
});

test("a missing PDF is NOT_FOUND, and folders without readFiles are refused", async () => {
  const bib = join(folderWith({ "a.bib": entryWith("a.pdf") }), "a.bib");
  expect((await load(bib, reading())).warnings).toMatchObject([{ code: "NOT_FOUND" }]);
  expect((await failure(load(bib, { bibtex: { allowedFolders: "x" } }))).code).toBe("INVALID_OPTION");
});
