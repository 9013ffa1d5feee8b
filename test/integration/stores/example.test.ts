import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { startNode } from "../../support/cli.js";
import { startS3 } from "../support/s3-server.js";

test("examples/notes-anywhere.ts uses one parser over disk and S3", async () => {
  const s3 = await startS3();
  onTestFinished(s3.stop);
  await s3.put("notes/towpath.md", "Runs beside the [[locks]]. #canal");
  const args = ["--import", "tsx", "examples/notes-anywhere.ts", "examples/data/notes", "s3://docs/notes/"];
  const cwd = fileURLToPath(new URL("../../..", import.meta.url));
  const { stdout } = await startNode(args, { cwd, env: { ...process.env, ...s3.env } }).ended;
  expect(stdout).toContain("weirs.md tags: canal links: locks");
  expect(stdout).toContain("s3://docs/notes/towpath.md tags: canal links: locks");
});
