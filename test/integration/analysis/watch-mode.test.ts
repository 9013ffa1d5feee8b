import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
// It starts a child process, which runs the built files.
import { runClusterRequestApart } from "../../../dist/jobs/cluster-process.js";
import { folderWith } from "../../support/files.js";

test("the clustering process works under node --watch", async () => {
  const manifest = JSON.stringify([{ id: "a", path: "a.txt", media_type: "text" }]);
  const allow = folderWith({ "a.txt": "lock gates", "manifest.json": manifest });
  // Watch mode sets this, and a child that inherits it reports each import to its parent.
  vi.stubEnv("WATCH_REPORT_DEPENDENCIES", "1");
  onTestFinished(() => void vi.unstubAllEnvs());
  const context = { signal: new AbortController().signal, warn() {} };
  const report = await runClusterRequestApart({ path: join(allow, "manifest.json") }, { allow }, context);
  expect(report.clustering_results).toEqual([{ "cluster 0": ["a"] }]);
});
