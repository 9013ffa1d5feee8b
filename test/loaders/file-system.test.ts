import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { collect } from "../../src/core/iterables.js";
import { FileSystemBlobLoader, type SelectionOptions } from "../../src/index.js";
import { folderWith } from "../support/files.js";
import { failure, load } from "../support/load.js";

const tree = (...paths: string[]) => folderWith(Object.fromEntries(paths.map((path) => [path, path])));

async function list(root: string, below = "", options?: SelectionOptions) {
  const blobs = await collect(new FileSystemBlobLoader(join(root, below), options).yieldBlobs());
  return blobs.map((blob) => relative(root, blob.source));
}

const FILES = [".env", ".git/config", "B.TXT", "a-b.md", "a/deep/x.md", "a/y.txt", "z.tar.gz", "~$draft.docx"];
const VISIBLE = ["B.TXT", "a-b.md", "a/deep/x.md", "a/y.txt", "z.tar.gz"];

test.each<[string, SelectionOptions, string[]]>([
  ["", {}, VISIBLE],
  ["", { hidden: true }, FILES],
  ["", { recursive: false }, ["B.TXT", "a-b.md", "z.tar.gz"]],
  ["", { extensions: ["txt", ".TAR.GZ"] }, ["B.TXT", "a/y.txt", "z.tar.gz"]],
  ["", { glob: "*.md" }, ["a-b.md"]],
  ["", { glob: ["**/*.md", "a/*"] }, ["a-b.md", "a/deep/x.md", "a/y.txt"]],
  ["", { glob: ["**/*.md", "!a/**"] }, ["a-b.md"]],
  ["", { glob: "**/.env" }, [".env"]],
  ["", { exclude: ["deep", "*.gz"] }, ["B.TXT", "a-b.md", "a/y.txt"]],
  ["", { exclude: "a/**" }, ["B.TXT", "a-b.md", "z.tar.gz"]],
  ["**/*.md", {}, ["a-b.md", "a/deep/x.md"]],
  ["a/**/*.{md,txt}", { exclude: "y.*" }, ["a/deep/x.md"]],
  [".git", {}, [".git/config"]],
  [".env", {}, [".env"]],
])("lists %j with %j in sorted order", async (below, options, expected) => {
  const root = tree(...FILES);
  expect(await list(root, below, options)).toEqual(expected);
  expect(await new FileSystemBlobLoader(join(root, below), options).count()).toBe(expected.length);
});

test("paths come in sorted order, whatever sorts before a slash", async () => {
  const paths = [
    "a b/c",
    "a-b-c/d",
    "a-b.txt",
    "a-b/c",
    "a.txt",
    "a/b",
    "a0",
    ...Array.from({ length: 300 }, (_, at) => `a!${at}`),
  ];
  expect(await list(tree(...paths))).toEqual(paths.sort());
});

test("a real path with glob signs in its name is a path", async () => {
  const root = tree("[id]/page (1).md", "[id]/other.txt", "i/page.md", "a[1].txt", "a1.txt");
  expect(await list(root, "a[1].txt")).toEqual(["a[1].txt"]);
  expect(await list(root, "[id]/*.md")).toEqual(["[id]/page (1).md"]);
  expect(await list(root, "**/* (1).md")).toEqual(["[id]/page (1).md"]);
});

test("takes a file URL, and shows the path as it was reached", async () => {
  const root = tree("my notes/a.txt");
  expect((await load(pathToFileURL(join(root, "my notes")))).texts).toEqual(["my notes/a.txt"]);
  const given = relative(process.cwd(), root);
  expect((await load(given)).documents[0]?.metadata).toMatchObject({
    source: join(root, "my notes/a.txt"),
    file_path: join(given, "my notes/a.txt"),
    file_name: "a.txt",
  });
});

test("follows .gitignore files as git does, those above the root included", async () => {
  const root = folderWith({
    ".git/HEAD": "",
    ".gitignore": "*.log\nbuild/\n/top.txt\n",
    "top.txt": "",
    "build/out.txt": "",
    "src/.gitignore": "!keep.log\r\n",
    "src/top.txt": "",
    "src/keep.log": "",
    "src/drop.log": "",
  });
  expect(await list(root, "", { gitignore: true })).toEqual(["src/keep.log", "src/top.txt"]);
  expect(await list(root, "src", { gitignore: true })).toEqual(["src/keep.log", "src/top.txt"]);
  expect(await list(root, "build", { gitignore: true })).toEqual(["build/out.txt"]);
});

test.skipIf(process.platform === "win32")("ends link loops, passes over pipes and warns of broken links", async () => {
  const root = tree("a/x.txt");
  symlinkSync(root, join(root, "a/loop"));
  symlinkSync(join(root, "a/x.txt"), join(root, "link.txt"));
  symlinkSync(join(root, "nowhere"), join(root, "broken.txt"));
  execFileSync("mkfifo", [join(root, "pipe.txt")]);
  const { documents, warnings } = await load(root);
  expect(documents.map((document) => document.metadata.file_name)).toEqual(["x.txt", "link.txt"]);
  expect(warnings).toMatchObject([{ code: "NOT_FOUND", source: join(root, "broken.txt") }]);
  expect((await failure(load(join(root, "pipe.txt")))).message).toContain("pipe, socket or device");
});

test("tells a missing path from a glob or folder that matches nothing", async () => {
  const root = tree("a.txt");
  expect((await failure(list(root, "b.txt"))).code).toBe("NOT_FOUND");
  expect((await failure(list(root, "*.pdf"))).code).toBe("NO_MATCH");
  expect((await failure(list(root, "", { extensions: "pdf" }))).code).toBe("NO_MATCH");
  expect(await list(root, "*.pdf", { allowEmpty: true })).toEqual([]);
});

test("refuses a recursive glob with recursive: false", async () => {
  expect((await failure(list(tree("a.txt"), "**/*", { recursive: false }))).code).toBe("INVALID_OPTION");
});

test("a loop over small files lets the event loop turn", async () => {
  const path = join(folderWith({ "a.txt": "a" }), "a.txt");
  await load(path);
  let hasTurned = false;
  setImmediate(() => (hasTurned = true));
  await load(path);
  expect(hasTurned).toBe(true);
});
