import { expect, test } from "vitest";
import { downloadBar } from "../../src/cli/download-bar.js";

function shown(showsProgress: boolean) {
  const lines: string[] = [];
  const note = (line: string) => lines.push(line);
  const tell = downloadBar({ showsProgress, note, draw: (line: () => string) => note(line()) } as never);
  tell({ file: "config.json", loadedBytes: 1e5 });
  for (const loadedBytes of [45e6, 90e6]) tell({ file: "model.onnx", loadedBytes, totalBytes: 90e6 });
  return lines;
}

test("a terminal gets a bar", () => {
  expect(shown(true)).toEqual([
    "downloading config.json 0.1 MB",
    "downloading model.onnx [############------------] 45.0/90.0 MB",
    "downloading model.onnx [########################] 90.0/90.0 MB",
  ]);
});

test("a log gets one line for each large file", () => {
  expect(shown(false)).toEqual(["downloading model.onnx (90.0 MB)"]);
});
