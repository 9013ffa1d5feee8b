import { zipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { GenericLoader, type LoadOptions } from "../../../src/index.js";
import { blobAt } from "../../../src/loaders/sources.js";
import { failure, load } from "../../support/load.js";
import { type Backend, putAll } from "./backends.js";

export const MANY = Array.from({ length: 1050 }, (_, index) => `many/${String(index).padStart(4, "0")}.txt`);

const TREE = [
  ".env.txt",
  ".github/ci.txt",
  "README.TXT",
  "a.txt",
  "data[1]/x.txt",
  "data1/y.txt",
  "notes (1).md",
  "reports-old/z.txt",
  "reports/2024/q1.txt",
  "reports/2024/q2.md",
  "reports/2025/q1.txt",
  "reports/top.txt",
  "vendor/lib/v.txt",
  "~$lock.txt",
];

const ODD_NAMES = [
  "with space.txt",
  " edges .txt",
  "a+b.txt",
  "100%.txt",
  "%20.txt",
  "%2F.txt",
  "what?.txt",
  "star*.txt",
  "starry.txt",
  "no#1.txt",
  "[draft].txt",
  "{a,b}.txt",
  "a&b=c;d'e.txt",
  "<tag>.txt",
  "résumé 履歴書 😀.txt",
];

const REPOSITORY = {
  ".git/HEAD": "ref",
  ".gitignore": "*.log\nbuild/\n",
  "#early.log": "",
  "build/out.txt": "",
  "keep.txt": "",
  "src/.gitignore": "!wanted.log\nlocal.txt\n",
  "src/local.txt": "",
  "src/main.txt": "",
  "src/other.log": "",
  "src/wanted.log": "",
  "test/local.txt": "",
};

const eachHoldingItsName = (keys: string[]) => Object.fromEntries(keys.map((key) => [key, key]));

/** What every source must do alike, the file system among them. */
export function contract(backend: Backend) {
  const blobs = (path: string, options?: LoadOptions) =>
    collect(GenericLoader.from(backend.root + path, { ...backend.options(), ...options }).plan.blobs.yieldBlobs());
  const keys = async (path: string, options?: LoadOptions) =>
    (await blobs(path, options)).map((blob) => blob.source.slice(backend.root.length).replace(/^\w+\//, ""));
  const loadAt = (path: string, options?: LoadOptions) =>
    load(backend.root + path, { ...backend.options(), ...options });

  describe("the contract", () => {
    beforeAll(async () => {
      await putAll(backend, eachHoldingItsName(MANY));
      await putAll(backend, eachHoldingItsName(TREE), "tree/");
      await putAll(backend, eachHoldingItsName(ODD_NAMES), "odd/");
      await putAll(backend, REPOSITORY, "repo/");
    });

    test("more than a page of keys arrive once each, in order, with the same ids on each run", async () => {
      const { documents, texts } = await loadAt("many");
      expect(texts).toEqual(MANY);
      expect(new Set(documents.map(({ id }) => id)).size).toBe(MANY.length);
      expect((await loadAt("many/104*")).documents.map(({ id }) => id)).toEqual(
        documents.slice(-10).map(({ id }) => id),
      );
    });

    const REPORTS = TREE.filter((key) => key.startsWith("reports/"));
    test.each<[string, LoadOptions, string[]]>([
      ["", {}, TREE.filter((key) => !/^[.~]/.test(key))],
      ["", { hidden: true }, TREE],
      ["", { recursive: false }, ["README.TXT", "a.txt", "notes (1).md"]],
      ["", { extensions: ["MD"] }, ["notes (1).md", "reports/2024/q2.md"]],
      ["", { exclude: ["reports*", "data*", "lib", "*.md"] }, ["README.TXT", "a.txt"]],
      ["", { glob: "reports/**/q1.*" }, ["reports/2024/q1.txt", "reports/2025/q1.txt"]],
      ["", { glob: ["reports/*.txt", "reports-old/*"] }, ["reports-old/z.txt", "reports/top.txt"]],
      ["", { glob: ["./reports/**", "!2024"] }, ["reports/2025/q1.txt", "reports/top.txt"]],
      ["", { glob: ".github/*" }, [".github/ci.txt"]],
      ["reports", {}, REPORTS],
      ["reports/", {}, REPORTS],
      ["reports/**", {}, REPORTS],
      ["reports/**", { glob: "2025/*" }, ["reports/2025/q1.txt"]],
      ["reports/*", {}, ["reports/top.txt"]],
      ["reports/202?/q1.txt", {}, ["reports/2024/q1.txt", "reports/2025/q1.txt"]],
      ["rep*/*.txt", {}, ["reports-old/z.txt", "reports/top.txt"]],
      ["{reports/2025,vendor/lib}/*", {}, ["reports/2025/q1.txt", "vendor/lib/v.txt"]],
      ["**/*.md", {}, ["notes (1).md", "reports/2024/q2.md"]],
      ["notes (1).*", {}, ["notes (1).md"]],
      ["data[1]", {}, ["data[1]/x.txt"]],
      ["data[1]/*.txt", {}, ["data[1]/x.txt"]],
      ["data[0-9]/*.txt", {}, ["data1/y.txt"]],
      [".github", {}, [".github/ci.txt"]],
      [".env.txt", { extensions: ["md"] }, [".env.txt"]],
      ["*.pdf", { allowEmpty: true }, []],
    ])("tree/%s with %j", async (path, options, expected) => {
      // fauxqs lists in the order of the locale, and not of the bytes as S3 does.
      expect((await keys(`tree/${path}`, options)).sort()).toEqual(expected.toSorted());
    });

    test(".gitignore files apply in their folders, and from above within a repository", async () => {
      const inSource = ["src/main.txt", "src/wanted.log"];
      expect(await keys("repo", { gitignore: true })).toEqual(["keep.txt", ...inSource, "test/local.txt"]);
      expect(await keys("repo/src", { gitignore: true })).toEqual(inSource);
      expect(await keys("repo/build", { gitignore: true })).toEqual(["build/out.txt"]);
      expect(await keys("repo", { gitignore: true, glob: "src/*.log" })).toEqual(["src/wanted.log"]);
      expect(await keys("repo", { gitignore: true, hidden: true, extensions: "log" })).toEqual(["src/wanted.log"]);
      expect(await keys("repo", { gitignore: true, hidden: true })).not.toContain(".git/HEAD");
    });

    test.each<[string, LoadOptions, string]>([
      ["tree/missing.txt", {}, "NOT_FOUND"],
      ["tree/missing.txt", { allowEmpty: true }, "NOT_FOUND"],
      ["tree/report", {}, "NOT_FOUND"],
      ["tree/missing/", { glob: "*.txt" }, "NOT_FOUND"],
      ["tree/*.pdf", {}, "NO_MATCH"],
      ["tree", { glob: "nothing/*" }, "NO_MATCH"],
      ["tree", { extensions: "pdf" }, "NO_MATCH"],
    ])("%s with %j is %s", async (path, options, code) => {
      const error = await failure(loadAt(path, options));
      expect(error.code).toBe(code);
      expect(error.message).toContain(backend.root + path.replace(/\/$/, ""));
    });

    test("odd names are listed, and each source names its file again", async () => {
      const { documents, texts } = await loadAt("odd");
      expect(texts.map((text) => text.trim()).sort()).toEqual(ODD_NAMES.map((name) => name.trim()).sort());
      for (const { metadata, pageContent } of documents) {
        const source = metadata.source as string;
        expect(source).toBe(`${backend.root}odd/${metadata.file_name}`);
        expect(await (await blobAt(source, backend.options())).text()).toBe(metadata.file_name);
        expect((await load(source, backend.options())).texts).toEqual([pageContent]);
      }
    });

    test("a source is never read as a glob or a folder by blobAt", async () => {
      for (const path of ["odd/st*.txt", "odd", "odd/"]) {
        expect((await failure(blobAt(backend.root + path, backend.options()))).code).toBe("NOT_FOUND");
      }
    });

    test("a blob has its size and version, and reads any range again and again", async () => {
      await backend.put("ranges/digits.txt", "0123456789");
      const [blob] = await blobs("ranges");
      expect(blob).toMatchObject({ size: 10, name: "digits.txt", mimeType: "text/plain" });
      expect((await blobs("ranges/digits.txt"))[0]!.version).toBe(blob!.version);
      const read = async (start?: number, end?: number) =>
        Buffer.concat(await collect(blob!.stream({ start, end }))).toString();
      expect([await read(10), await read(3, 6), await read(7), await read(8, 99), await read()]).toEqual([
        "",
        "345",
        "789",
        "89",
        "0123456789",
      ]);
      await backend.put("ranges/digits.txt", "9876543210");
      expect((await blobs("ranges"))[0]!.version).not.toBe(blob!.version);
    });

    test("any parser works, and what none reads is skipped unless it was named", async () => {
      await putAll(backend, {
        "mixed/empty.txt": "",
        "mixed/letter": DOCX,
        "mixed/noise.xyz123": Buffer.from([0, 1, 2, 3, 255]),
        "mixed/people.csv": "name,age\nAda,36\n",
      });
      const { texts, warnings } = await loadAt("mixed");
      expect(texts.filter(Boolean)).toEqual(["Dear reader", "name: Ada, age: 36"]);
      expect(warnings.filter(({ code }) => code === "UNSUPPORTED_TYPE")).toHaveLength(1);
      expect((await failure(loadAt("mixed/noise.xyz123"))).code).toBe("UNSUPPORTED_TYPE");
    });
  });
}

export const DOCX = zipSync({
  "word/document.xml": Buffer.from(
    '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">' +
      "<w:body><w:p><w:r><w:t>Dear reader</w:t></w:r></w:p></w:body></w:document>",
  ),
});
