import { expect, test } from "vitest";
import { remembered } from "../../../src/kit/table/remembered.js";

test("a cell is judged once, and is let go of when the work pauses", async () => {
  const asked: string[] = [];
  const isLong = remembered((cell) => asked.push(cell) > 0 && cell.length > 1);
  expect(["a", "bc", "a", undefined].map(isLong)).toEqual([false, true, false, false]);
  await Promise.resolve();
  isLong("a");
  expect(asked).toEqual(["a", "bc", "", "a"]);
});
