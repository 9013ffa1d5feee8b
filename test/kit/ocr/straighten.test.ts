import { expect, test } from "vitest";
import { findInk } from "../../../src/kit/ocr/ink.js";
import { takeRules } from "../../../src/kit/ocr/rules.js";
import { clearShades } from "../../../src/kit/ocr/shades.js";
import { findTilt, straighten } from "../../../src/kit/ocr/straighten.js";

const [WIDTH, HEIGHT] = [600, 400];

/** Lines of square letters, and whatever boxes are drawn over them. */
function scan(...boxes: [left: number, top: number, width: number, height: number, grey?: number][]) {
  const pixels = new Uint8Array(WIDTH * HEIGHT).fill(255);
  const letters = Array.from({ length: 200 }, (_, at) => [40 + (at % 40) * 13, 40 + Math.floor(at / 40) * 30, 8, 10]);
  for (const [left, top, width, height, grey = 0] of [...letters, ...boxes] as typeof boxes)
    for (let y = top; y < top + height; y++) pixels.fill(grey, y * WIDTH + left, y * WIDTH + left + width);
  return { width: WIDTH, height: HEIGHT, pixels };
}

test.each([0, 2, -3, 5])("a tilt of %i degrees is found", (degrees) => {
  const tilted = straighten(scan(), (-degrees * Math.PI) / 180, 255);
  expect(Math.abs((findTilt(findInk(tilted), tilted) * 180) / Math.PI - degrees)).toBeLessThan(0.2);
});

test("a rule is found and painted out", () => {
  const page = scan([40, 300, 400, 1]);
  expect(takeRules(page, findInk(page))).toEqual([{ left: 40, top: 300, right: 440, bottom: 301 }]);
  expect(page).toEqual(scan());
});

test("light letters on a dark band become dark on paper", () => {
  const page = scan([40, 280, 400, 30], [100, 290, 8, 10, 255]);
  expect(clearShades(page, findInk(page))).toBe(true);
  expect([page.pixels[295 * WIDTH + 104], page.pixels[295 * WIDTH + 200]]).toEqual([0, 255]);
});
