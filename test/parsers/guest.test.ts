import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { expect, onTestFinished, test } from "vitest";
import { compileOnce } from "../../src/parsers/code/compile-once.js";
import { load } from "../support/load.js";

const EMPTY_MODULE = new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);

test("loading PDFium defines no global", async () => {
  const before = new Set(Object.getOwnPropertyNames(globalThis));
  const { texts } = await load(new URL("../fixtures/formats/report.pdf", import.meta.url));
  expect(texts).not.toEqual([]);
  expect(Object.getOwnPropertyNames(globalThis).filter((name) => !before.has(name))).toEqual([]);
});

test.each(["", "wasm-tier-up", "wasm-dynamic-tiering", "wasm-lazy-compilation"])(
  "compiling a grammar leaves V8's flags as they were (turned off: %j)",
  (flag) => {
    if (flag) {
      setFlagsFromString(`--no-${flag}`);
      onTestFinished(() => setFlagsFromString(`--${flag}`));
    }
    // The tag is a hash of all flags.
    const before = cachedDataVersionTag();
    compileOnce(EMPTY_MODULE);
    expect(cachedDataVersionTag()).toBe(before);
  },
);
