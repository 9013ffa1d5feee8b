import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { collect } from "../../../src/core/iterables.js";
import { LanguageParser } from "../../../src/parsers/code/language-parser.js";
import { RecursiveSplitter } from "../../../src/splitters/splitters.js";
import { folderWith } from "../../support/files.js";
import { failure, load } from "../../support/load.js";
import { assertNothingLost, fixture, parse } from "./support.js";

const SHOP = 'class Cart:\n    pass\n\n\ndef main():\n    Cart()\n\n\nif __name__ == "__main__":\n    main()\n';

test("a class, a function and a main guard are three documents", async () => {
  const keys = { encoding: "utf-8", language: "python" };
  const definition = { ...keys, content_type: "functions_classes" };
  expect((await parse("shop.py", SHOP)).documents).toEqual([
    { pageContent: "class Cart:\n    pass", metadata: { ...definition, symbol: "Cart", start_line: 1, end_line: 2 } },
    { pageContent: "def main():\n    Cart()", metadata: { ...definition, symbol: "main", start_line: 5, end_line: 6 } },
    {
      pageContent: '# Code for: class Cart:\n\n\n# Code for: def main():\n\n\nif __name__ == "__main__":\n    main()',
      metadata: { ...keys, content_type: "simplified_code", start_line: 1, end_line: 10, line_map: "4:5 7:9" },
    },
  ]);
});

test("the chunks of code have the file's line numbers", async () => {
  const text = fixture("py");
  const chunks = await collect(
    new RecursiveSplitter({ chunkSize: 30 }).transform((await parse("a.py", text)).documents),
  );
  const lines = text.split("\n");
  const code = chunks.filter(({ pageContent }) => !/Code for|class Cart|def main/.test(pageContent));
  expect(code.at(-1)!.metadata.end_line).toBe(29);
  for (const { pageContent, metadata } of code) {
    expect(lines.slice(Number(metadata.start_line) - 1, Number(metadata.end_line)).join("\n")).toContain(pageContent);
  }
});

test("parserThreshold keeps a file of that many lines whole", async () => {
  expect((await parse("shop.py", SHOP, { parserThreshold: 10 })).documents).toEqual([
    { pageContent: SHOP, metadata: { encoding: "utf-8", language: "python", start_line: 1, end_line: 10 } },
  ]);
  expect((await parse("shop.py", SHOP, { parserThreshold: 9 })).documents).toHaveLength(3);
});

test("another language loads whole, and a blank file gives nothing", async () => {
  expect((await parse("a.swift", "func a() {}\n")).documents).toMatchObject([{ pageContent: "func a() {}\n" }]);
  expect((await parse("a.py", " \n")).documents).toEqual([]);
});

test.each([
  ["tool", "#!/usr/bin/env -S python3.12 -u\ndef f(): pass", undefined, "python"],
  ["tool", "#!/bin/sh\nf() { :; }", undefined, "bash"],
  ["a.txt", "def f(): pass", "python", "python"],
  ["a.py", "function f() {}", "js", "javascript"],
  ["a.tsx", "const f = () => <b>it's {1}</b>;", "typescript", "typescript"],
  ["a.h", "int f(int class) { return 0; }", undefined, "c"],
  ["a.h", "namespace a {\nclass f {};\n}", undefined, "cpp"],
])("%s, %j with the option %s, is %s", async (name, text, language, expected) => {
  const { definitions } = await parse(name, text, { language });
  expect(definitions).toMatchObject([{ metadata: { symbol: "f", language: expected } }]);
});

test("a mode line is the file's, and not its first definition's", async () => {
  const { rest } = await parse("a.py", "# -*- coding: utf-8 -*-\n# Does nothing.\ndef f(): pass");
  expect(rest).toBe("# -*- coding: utf-8 -*-\n# Code for: def f(): pass");
});

test("code that shares a line with a definition is not commented out", async () => {
  const { rest, symbols } = await parse("a.min.js", `a();function b(){${"x();".repeat(99)}}c();`);
  expect(symbols).toEqual(["b"]);
  expect(rest).toMatch(/^a\(\);\n\/\/ Code for: function b\(\)\{.{150,190}…\nc\(\);$/);
});

test.each([
  ["a.ts", "/** The file. */\n\n", "function f() {}"],
  ["a.ts", "import a from 'a';\n/** @module a */\n\n", "function f() {}"],
  ["a.ts", "import a from 'a';\n// A section.\n\n", "function f() {}"],
  ["a.ts", "import a from 'a'; // why\n", "function f() {}"],
  ["a.ts", "import a from 'a';\n", "/** Does it. */\n\nfunction f() {}"],
  ["a.rs", "//! The crate.\n", "#[inline] // why\nfn f() {}"],
  ["a.kt", "import a.b\n", "// One.\n// Two.\nfun interface F { fun g() }"],
])("in %s, %j is left in the rest and %j is the definition", async (name, before, definition) => {
  const { definitions } = await parse(name, `${before}${definition}\n`);
  expect(definitions.map(({ pageContent }) => pageContent)).toEqual([definition]);
});

test("macros do not hide C++ classes", async () => {
  const text = [
    "__BEGIN_DECLS\nnamespace shop VISIBLE(default) {\nclass SHOP_API Cart : public Base {\n  int n;\n};",
    "SHOP_CONSTEXPR int one() SHOP_NOEXCEPT { return 1; }",
    "#if OLD\nint two(a) {\n#else\nint two(int a) {\n#endif\n  return a;\n}",
    "#ifdef WIN\nvoid wait() {}\n#else\nvoid wait() {}\n#endif\n}\n__END_DECLS",
  ].join("\n");
  const { definitions, symbols } = await parse("a.hpp", text);
  expect(symbols).toEqual(["Cart", "one", "two", "wait", "wait"]);
  expect(definitions[1]!.pageContent).toBe("SHOP_CONSTEXPR int one() SHOP_NOEXCEPT { return 1; }");
});

describe("maxChunkSize", () => {
  const parts = async (name: string, maxChunkSize: number) =>
    (await parse(name, fixture(name.split(".")[1]!), { maxChunkSize })).definitions.map(({ pageContent, metadata }) => [
      metadata.symbol,
      pageContent.trim().split("\n")[0],
    ]);

  test("splits a class into methods, and a method into statements", async () => {
    expect(await parts("a.py", 110)).toEqual([
      ["Cart", "# Holds the items."],
      ["Cart.total", "@property"],
      ["Cart.total", "tax = net * self.rate"],
      ["Cart", "def clear(self): self.items = []"],
      ["main", "async def main("],
    ]);
  });

  test.each([
    ["a.jsx", 90, "Cart.total", "total() {"],
    ["a.ts", 75, "Cart.total", "@Input()"],
    ["a.rs", 110, "Cart.fmt", "#[inline]"],
    ["a.java", 70, "Cart.total", "@Override"],
    ["a.ex", 130, "Shop.Cart.total", '@doc "Adds them up."'],
  ])("names the members in %s", async (name, size, symbol, line) => {
    expect(await parts(name, size)).toContainEqual([symbol, line]);
  });

  test("merges small neighbours", async () => {
    const methods = Array.from({ length: 40 }, (_, n) => `  m${n % 10}() {}\n`).join("");
    const { symbols } = await parse("a.js", `class A {\n${methods}}`, { maxChunkSize: 220 });
    expect(symbols).toEqual(["A", "A"]);
  });

  test.each([1, 2, 7, 500])("holds at %d for deep, long and unspaced code", async (maxChunkSize) => {
    const text = `function f() { return ${"[".repeat(3000)}${"]".repeat(3000)}${"+a".repeat(3000)}+"${"😀".repeat(500)}" }`;
    const { documents, definitions } = await parse("a.js", text, { maxChunkSize });
    expect(definitions.map(({ pageContent }) => pageContent.replaceAll(" ", "")).join("")).toBe(
      text.replaceAll(" ", ""),
    );
    expect(documents.every(({ pageContent }) => pageContent.isWellFormed())).toBe(true);
    expect(Math.max(...documents.map(({ pageContent }) => pageContent.length))).toBeLessThanOrEqual(
      Math.max(2, maxChunkSize),
    );
  });
});

test.each([
  ["a.py", "def a(x:\n    return [\n\n@cache\ndef b():\n    pass\n\nclass c(Base):\n    n = 1\n"],
  ["a.js", "function a() {\n  if (x) {\n}\n\nfunction b() {}\nconst c = () => {\n};\n"],
  ["a.go", "package p\nfunc a() {\n\tf(\n\nfunc b() {\n}\n\nfunc c() {\n}\n"],
  ["a.cpp", "namespace n {\nvoid a() {\n\nvoid b() {\n}\n\nvoid c() {\n}\n} // n\n"],
  ["a.cs", "namespace N\n{\n  class a\n  {\n    void f() {\n  }\n\n  class b\n  {\n  }\n  class c { }\n}\n"],
  ["a.rb", "def a\n  if x\nend\n\ndef b\nend\n\ndef c\nend\n"],
  ["a.rs", 'fn a() {\n  f("x);\n}\n\nfn b() {\n  f("y");\n}\n\nfn c() {}\n'],
  ["a.php", "<?php\nfunction a() {\n\nfunction b() {\n}\n\nfunction c() {\n}\n"],
  ["a.sql", "INSERT INTO a VALUES ('x);\nINSERT INTO b VALUES ('y')\n\nCREATE TABLE c (n int);\n"],
])("a syntax error in %s does not stop the definitions after it", async (name, text) => {
  const { symbols, documents } = await parse(name, text);
  expect(symbols.slice(-2)).toEqual(["b", "c"]);
  assertNothingLost(text, documents);
});

test("a file that would take quadratic time is split by its layout, with a warning", async () => {
  const text = `def a():\n${"  # note\n\n".repeat(9000)}  pass\n`;
  const { documents, warnings } = await parse("a.py", text);
  expect(warnings).toMatchObject([{ code: "CODE_NOT_SPLIT", source: "a.py" }]);
  assertNothingLost(text, documents);
  expect((await parse("shop.py", SHOP)).symbols).toEqual(["Cart", "main"]);
});

test("a long block of Python comments parses, and stays with its definition", async () => {
  const block = "# print('this line was commented out long ago')\n".repeat(1500);
  const { definitions, warnings } = await parse("a.py", `def a():\n  pass\n${block}def b():\n  pass\n`);
  expect(definitions.map(({ pageContent }) => pageContent)).toEqual(["def a():\n  pass", `${block}def b():\n  pass`]);
  expect(warnings).toEqual([]);
});

test("a file too large for a tree loads in one piece, with a warning", async () => {
  const text = "a();".repeat(4_000_001);
  const { rest, warnings } = await parse("a.js", text);
  expect(rest === text).toBe(true);
  expect(warnings[0]!.message).toContain("more than 16,000,000 characters");
});

describe("a language of one's own", () => {
  const zig = {
    name: "zig",
    extensions: [".zig"],
    interpreters: ["zig"],
    grammar: createRequire(import.meta.url).resolve("tree-sitter-wasm/zig/tree-sitter-zig.wasm"),
    comment: "//",
    definitions: ["function_declaration"],
  };
  const text = "const n = 1;\n/// Adds.\npub fn add(a: i32) i32 {\n    return a + n;\n}\n";

  test("is found by its extension or its name", async () => {
    const { symbols, rest } = await parse("a.zig", text, { languages: [zig] });
    expect([symbols, rest]).toEqual([["add"], "const n = 1;\n// Code for: pub fn add(a: i32) i32 {"]);
    expect((await parse("a.py", text, { languages: [zig], language: "zig" })).symbols).toEqual(["add"]);
  });

  test.each([
    ["missing.wasm", "there is no such file"],
    [import.meta.url, "could not be loaded"],
  ])("says when its grammar %s is none", async (grammar, message) => {
    const error = await failure(parse("a.zig", text, { languages: [{ ...zig, grammar }] }));
    expect(error).toMatchObject({ code: "INVALID_OPTION", message: expect.stringContaining(message) });
  });
});

test.each([
  [{ language: "klingon" }, "The languages are: python, javascript"],
  [{ maxChunkSize: 0 }, "1 or more"],
  [{ languages: [{ name: "x" }] }, '"languages[0]" needs "grammar"'],
  [{ threshold: 1 }, "Unknown option"],
])("refuses %o", async (options, message) => {
  const error = await failure(() => new LanguageParser(options as any));
  expect(error).toMatchObject({ code: "INVALID_OPTION", message: expect.stringContaining(message) });
});

test("the version follows the options", () => {
  const options = [{}, { language: "go" }, { parserThreshold: 5 }, { maxChunkSize: 5 }];
  expect(new Set(options.map((one) => new LanguageParser(one).version)).size).toBe(4);
});

test("source files, scripts and a language of one's own are routed by default, also in workers", async () => {
  const grammar = createRequire(import.meta.url).resolve("tree-sitter-wasm/zig/tree-sitter-zig.wasm");
  const zig = { name: "zig", extensions: ["zig"], grammar, comment: "//", definitions: ["function_declaration"] };
  const folder = folderWith({
    "a.go": "package p\nfunc a() {}",
    b: "#!/usr/bin/env node\nfunction b() {}",
    "c.zig": "fn c() void {}",
    "d.swift": "func d() {}",
  });
  const { documents } = await load(folder, { code: { languages: [zig] } });
  expect(documents.map(({ metadata }) => metadata.symbol ?? metadata.content_type ?? "whole").join(" ")).toBe(
    "a simplified_code b simplified_code c simplified_code whole",
  );
  // Workers start from built files.
  const built = await import("../../../dist/index.js");
  const options = { parser: new built.LanguageParser({ languages: [zig] }) };
  expect(await built.loadDocuments(folder, { ...options, workers: 1 })).toEqual(
    await built.loadDocuments(folder, options),
  );
});
