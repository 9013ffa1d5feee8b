import fc from "fast-check";
import { expect, test } from "vitest";
import { Flow } from "../../../src/parsers/html/flow.js";

const UNSEEN = ["\u00ad", "\u200b", "\u2060", "\ufeff", "\u034f"];
const piece = fc.string({ unit: fc.constantFrom("a", "é", " ", "\n", "\t", "\u00a0", ...UNSEEN), maxLength: 6 });

test("white space collapses and unseen characters go, wherever the text is cut", () => {
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const flow = new Flow();
      for (const text of pieces) flow.text(text);
      flow.endBlock();
      const seen = [...pieces.join("")].filter((character) => !UNSEEN.includes(character)).join("");
      const words = seen.replace(/\s+/g, " ").trim();
      expect(flow.blocks).toEqual(words ? [{ type: "paragraph", text: [words] }] : []);
    }),
    { numRuns: 1000 },
  );
});
