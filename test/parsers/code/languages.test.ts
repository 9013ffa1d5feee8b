import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assertNothingLost, fixture, parse } from "./support.js";

/** Each fixture's language, its definitions, a doc comment that opens one of them, and a line of the rest. */
const FIXTURES = [
  ["py", "python", "Cart main", "# Holds the items.\n@functools", "# Code for: class Cart:"],
  ["jsx", "javascript", "Cart Badge Row ids module.exports.clear default", "/** Holds", "const LIMIT = 3;"],
  ["ts", "typescript", "Item Id Size Cart round lookUp parse parse default", "/** Holds", "namespace Shop.Tools {"],
  ["tsx", "typescript", "Props Badge", "type Props", "export default Badge;"],
  ["vue", "vue", "Cart total clear", "/** Holds", "li { color: red; }"],
  ["svelte", "svelte", "Cart clear", "/** Holds", "  // Code for: function clear() {"],
  ["c", "c", "cart item size label", "static const char *\nlabel", "int declared(void);"],
  ["cpp", "cpp", "Cart Till::open operator== Size plain single", "/// Holds the items.\ntemplate", "class Later;"],
  ["cs", "csharp", "Cart IPriced Size Item", "/// <summary>", "    // Code for: public class Cart"],
  ["go", "go", "Cart Priced Cart.Total Stack.Pop main", "// Total adds", "var limit = 3"],
  ["java", "java", "Cart Priced Size Item", "/** Holds", "// Code for: public class Cart {"],
  ["kt", "kotlin", "Cart Till Priced Id label", "/** Holds", '// Code for: fun Cart.label() = "合計"'],
  ["lua", "lua", "Cart:total round Cart.clear label", "--- Adds", "-- Code for: function Cart:total()"],
  ["pl", "perl", "total open_drawer label", "=head2 label", "# Code for: sub total {"],
  ["rb", "ruby", "Cart Priced main", "# Holds", "module Shop"],
  ["rs", "rust", "Cart Size Priced Cart cart adds", "/// Holds the items.\n#[derive", "//! 🛒 買い物"],
  ["scala", "scala", "Cart Priced Till Size main", "// Sizes.\nenum", "// Code for: object Till:"],
  ["php", "php", "Cart Priced Counts label", "/** Holds", "<h1>🛒 買い物</h1>"],
  ["ex", "elixir", "Shop.Cart Priced", "# Holds", "# Code for: defmodule Shop.Cart do"],
  ["sh", "bash", "total clear_cart", "# Adds", "#!/bin/bash"],
  ["sql", "sql", "shop.cart cart total stamp SELECT", "-- Holds", "-- Code for: SELECT * FROM cart"],
  ["cbl", "cobol", "100-ADD-UP 200-FINISH", "000800* Adds", "      * Code for: 100-ADD-UP."],
] as const;

describe.each(FIXTURES)(".%s", (extension, language, symbols, opening, restLine) => {
  const name = `cart.${extension}`;
  const text = fixture(extension);

  test("gives its definitions, and then the rest", async () => {
    const result = await parse(name, text);
    expect(result.symbols.join(" ")).toBe(symbols);
    expect(result.definitions.filter(({ pageContent }) => pageContent.trimStart().startsWith(opening))).toHaveLength(1);
    expect(result.documents).toHaveLength(result.symbols.length + 1);
    expect(result.documents.at(-1)!.metadata).toMatchObject({ language, content_type: "simplified_code" });
    expect(result.rest!.split("\n")).toContain(restLine);
    expect(result.rest!.match(/ Code for: /g)).toHaveLength(result.symbols.length);
    expect(result.warnings).toEqual([]);
    assertNothingLost(text, result.documents);
  });

  test.each([
    ["a BOM and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["CR", text.replaceAll("\n", "\r")],
    ["form feeds", text.replace(/\n\n(?=\S)/g, "\n\f\n")],
    ["no last line end", text.trimEnd()],
  ])("is not shifted by %s", async (_, saved) => {
    const plain = ({ pageContent, metadata }: any) => [
      pageContent.replace(/\r\n?/g, "\n").replaceAll("\f", ""),
      metadata,
    ];
    const { documents } = await parse(name, saved);
    expect(documents.map(plain)).toEqual((await parse(name, text)).documents.map(plain));
    assertNothingLost(saved, documents);
  });

  test("loses nothing, however it is damaged and whatever the size", async () => {
    const characters = [...text];
    const edit = fc.tuple(fc.nat(characters.length), fc.nat(30), fc.constantFrom("", ..."{}()\"'\n\r\\#😀", "/*"));
    const size = fc.option(fc.integer({ min: 40, max: 200 }), { nil: undefined });
    const property = fc.asyncProperty(fc.array(edit, { maxLength: 3 }), size, async (edits, maxChunkSize) => {
      const damaged = edits.reduce((all, one) => all.toSpliced(...one), characters).join("");
      const { documents } = await parse(name, damaged, { maxChunkSize });
      assertNothingLost(damaged, documents);
      for (const { pageContent } of documents) expect(pageContent.length).toBeLessThanOrEqual(maxChunkSize ?? Infinity);
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 60) });
  });
});
