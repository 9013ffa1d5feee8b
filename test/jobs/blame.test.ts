import { expect, test } from "vitest";
import { fileError } from "../../src/blob/file.js";
import { DocsluiceError } from "../../src/core/errors.js";
import { BlameFinder } from "../../src/jobs/blame.js";
import { Refusal, toSourceError } from "../../src/loaders/remote/failures.js";

const onDisk = (code: string, source = "/a") => fileError(Object.assign(new Error(code), { code }), source);
const refused = (source: string, code?: string) => toSourceError(new Refusal(403, new Headers(), code), source, 1);

test.each([
  ["a full disk", onDisk("ENOSPC"), "worker"],
  ["a read-only disk", onDisk("EROFS"), "worker"],
  ["a missing package", new DocsluiceError("MISSING_DEPENDENCY", "Run: npm install"), "worker"],
  ["expired credentials", refused("s3://docs/a", "ExpiredToken"), "worker"],
  ["an object that may not be read", refused("s3://docs/a", "AccessDenied"), "unclear"],
  ["a file that may not be read", onDisk("EACCES"), "unclear"],
  ["an archived object", refused("s3://docs/a", "InvalidObjectState"), "job"],
  ["a web site's refusal", refused("https://example.com/a"), "job"],
  ["a place outside the roots", new DocsluiceError("ACCESS_DENIED", "is outside", { source: "/a" }), "job"],
  ["a missing file", onDisk("ENOENT"), "job"],
])("the blame for %s", (_, error, blame) => {
  expect(new BlameFinder().blame(error)).toBe(blame);
});

test("denials in a row are the worker's fault, and sooner if it has loaded nothing", () => {
  const finder = new BlameFinder();
  const deny = (count: number) => Array.from({ length: count }, (_, at) => finder.blame(onDisk("EACCES", `/${at}`)));
  expect(deny(5).slice(-2)).toEqual(["unclear", "worker"]);
  finder.noteSuccess();
  expect(deny(25).slice(-2)).toEqual(["job", "worker"]);
});
