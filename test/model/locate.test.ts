import { expect, test } from "vitest";
import { fromBlocks, locate } from "../../src/index.js";
import { failure } from "../support/load.js";

const line = (start, text?) => ({ type: "lines", start, end: start, text });
const cell = (column, text) => ({
  row: 0,
  column,
  text,
  locations: [{ type: "cells", sheet: "S", cells: `${"ABC"[column]}7` }],
});
const document = fromBlocks([
  { type: "heading", level: 1, text: "Terms", locations: [line(1)] },
  {
    type: "paragraph",
    text: "The keeper’s “gate_code” is 1,250 – pay *now* or 250 later.",
    locations: [line(2, "The keeper’s “gate_code” is 1,250"), line(3, "– pay *now* or 250 later.")],
  },
  {
    type: "paragraph",
    text: [
      "Within ",
      { type: "strike", text: "30" },
      " 60 days of ",
      { type: "link", url: "https://a.example/b", text: "notice" },
      " given",
    ],
    locations: [line(4)],
  },
  { type: "table", cells: [cell(0, "Loss"), cell(1, "-12"), cell(2, "7")] },
]);

test.each([
  ["TERMS", [1]],
  ['the  keeper\'s\n"gate_code"', [2]],
  ["gate\\_code", [2]],
  ["1,250 - pay **now**", [2, 3]],
  ["250", [3]],
  ["within 60 days", [4]],
  ["days of notice given", [4]],
  ["| Loss | −12 |", ["A7:B7"]],
  ["7", ["C7"]],
  ["Loss 12", []],
  ["127", []],
  ["not there", []],
  ["", []],
  [
    [0, 12],
    [1, 2],
  ],
])("%j is at %j", (what, expected) => {
  expect(locate(document, what).map((one) => one.cells ?? one.start)).toEqual(expected);
});

test.each([
  [{ pageContent: "a", metadata: {} }, "a", "structure: true"],
  [{ pageContent: "a", metadata: { locations: "Paris" } }, "a", "structure: true"],
  [{ ...document, pageContent: "Other" }, "a", "has been changed"],
  [document, [3, 1], "a range"],
])("refuses what it cannot answer (%#)", async (given, what, message) => {
  expect(await failure(() => locate(given, what))).toMatchObject({
    code: "INVALID_OPTION",
    message: expect.stringContaining(message),
  });
});
