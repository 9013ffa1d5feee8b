import { expect, test } from "vitest";
import { PROSE, SCAN, text } from "./make-pdf.js";
import { SENTENCE, textOf } from "./read-pdf.js";

test("an OCR layer of uneven sizes on crooked lines is one paragraph", async () => {
  const words = PROSE.flatMap((line, row) => {
    let x = 50;
    return line.split(" ").map((word, at) => {
      const size = [10, 8.5, 9.5][(row + at) % 3]! - row / 2;
      const drawn = text(x, 300 + row * 12 + x / 40 + (at % 2), word, { size, font: "mono" });
      x += word.length * size * 0.6 + 8;
      return drawn;
    });
  });
  expect(await textOf([`${SCAN} 3 Tr ${words.join("")}`])).toBe(SENTENCE);
});
