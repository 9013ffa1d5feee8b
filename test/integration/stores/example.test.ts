import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { jsonLines, startNode } from "../../support/cli.js";
import { startS3 } from "../support/s3-server.js";

const cwd = fileURLToPath(new URL("../../..", import.meta.url));

test("examples/notes-anywhere.ts uses one parser over disk and S3", async () => {
  const s3 = await startS3();
  onTestFinished(s3.stop);
  await s3.put("notes/towpath.md", "Runs beside the [[locks]]. #canal");
  const args = ["--import", "tsx", "examples/notes-anywhere.ts", "examples/data/notes", "s3://docs/notes/"];
  const { stdout } = await startNode(args, { cwd, env: { ...process.env, ...s3.env } }).ended;
  expect(stdout).toContain("weirs.md tags: canal links: locks");
  expect(stdout).toContain("s3://docs/notes/towpath.md tags: canal links: locks");
});

test("examples/bucket-to-chunks.ts reads a bucket, and goes on past a bad file", async () => {
  const s3 = await startS3();
  onTestFinished(s3.stop);
  await s3.put("a/broken.docx", "PK\x03\x04 cut short");
  await s3.put("a/drafts/plan.md", "Not yet.");
  await s3.put("a/report.pdf", readFileSync(new URL("../../fixtures/formats/report.pdf", import.meta.url)));
  const args = ["--import", "tsx", "examples/bucket-to-chunks.ts", "s3://docs/a/"];
  const { stdout, stderr } = await startNode(args, { cwd, env: { ...process.env, ...s3.env } }).ended;
  expect(jsonLines(stdout)[0]).toMatchObject({ source: "s3://docs/a/report.pdf", page: 1, text: expect.any(String) });
  expect(stdout).not.toContain("drafts");
  expect(stderr).toContain("MALFORMED s3://docs/a/broken.docx");
});
