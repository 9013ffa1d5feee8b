import { describe, expect, test } from "vitest";
import { joinWrapped } from "../../../src/model/hyphens.js";
import { ENGINES, MAPPED, text } from "./make-pdf.js";
import { textOf } from "./read-pdf.js";

/** Draws glyphs from the left, each 5 points wide. */
const drawn = (x: number, glyphs: string) =>
  text(x, 100, [...glyphs].map((glyph) => String.fromCharCode(65 + MAPPED.indexOf(glyph))).join(""), {
    font: "mapped",
  });
const syllable = (words: string, content: string) =>
  `/Span<</ActualText<FEFF${Buffer.from(words, "utf16le").swap16().toString("hex")}>>> BDC ${content} EMC\n`;

describe.each(ENGINES)("%s", { timeout: 60_000 }, (engine) => {
  test("a vowel sign that is drawn before its consonant follows it", async () => {
    expect(await textOf([drawn(50, "िकताब") + drawn(80, "बात")], { engine })).toBe("किताब बात");
  });

  test.each(["(םולש)", ")םולש(", "(םולש("])("brackets face their right-to-left words, stored as %s", async (glyphs) => {
    expect(await textOf([drawn(50, glyphs) + drawn(85, "םלוע")], { engine })).toBe("עולם (שלום)");
  });
});

test("a syllable that is drawn in pieces is read once, with no space after it", async () => {
  // The ink of these glyphs is that of Latin capitals, of which "क" has the narrowest.
  const pieces = [drawn(50, "क") + drawn(55, "ि"), drawn(60, "त") + drawn(65, "ा")];
  const page = syllable("कि", pieces[0]!) + syllable("ता", pieces[1]!) + drawn(70, "ब") + drawn(80, "बात");
  expect(await textOf([page])).toBe("किताब बात");
});

test.each([
  ["ที่ร้าน", "ค้า", "ที่ร้านค้า"],
  ["the high-", "lights", "the highlights"],
  ["a high-", "level plan", "a high-level plan"],
])("%s wraps to %s", (before, after, joined) => {
  expect(joinWrapped(before, after, () => false)).toBe(joined);
});
