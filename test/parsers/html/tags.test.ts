import fc from "fast-check";
import { expect, test } from "vitest";
import { PageSource } from "../../../src/parsers/html/source.js";
import { BLOCKS, HEADINGS, tagAt } from "../../../src/parsers/html/tags.js";

test("a tag has its own name and sets, whatever tags were seen before it", () => {
  // The last two have the hash of "h1" and "p".
  const name = fc.oneof(
    fc.constantFrom("p", "P", "h1", "H1", "Div", "span", "gP", "\u0003\u0013"),
    fc.string({ unit: fc.constantFrom(..."aAbB1-Ã©é"), minLength: 1, maxLength: 4 }),
  );
  fc.assert(
    fc.property(name, (written) => {
      const tag = tagAt(new PageSource(`<${written}>`), 1, 1 + Buffer.byteLength(written));
      expect(tag.name).toBe(written.toLowerCase());
      for (const set of [BLOCKS, HEADINGS]) expect(set.has(tag)).toBe(set.names.includes(tag.name));
    }),
    { numRuns: 2000 },
  );
});
