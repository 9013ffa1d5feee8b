import { expect, test } from "vitest";
import { scalarMetadata } from "../../src/index.js";
import { split } from "../splitters/support.js";

const metadata = {
  headings: ["A", "B"],
  tags: ["x", 1],
  owner: { name: "Ada", id: null },
  none: null,
  page: 2,
  ok: false,
};

test("joins lists, flattens objects and drops nulls", async () => {
  const [document] = await split(scalarMetadata(), "text", metadata);
  expect(document!.metadata).toStrictEqual({
    headings: "A > B",
    tags: "x, 1",
    "owner.name": "Ada",
    page: 2,
    ok: false,
  });
});

test("loses neither of two values that get one name", async () => {
  const [document] = await split(scalarMetadata(), "text", { "a.b": 1, a: { b: 2 } });
  expect(document!.metadata).toStrictEqual({ "a.b": 1, "original_a.b": 2 });
});

test("columns gives every document the same keys and types", async () => {
  const [document] = await split(scalarMetadata({ columns: { headings: "", page: "", slide: 0 } }), "text", metadata);
  expect(document!.metadata).toStrictEqual({ headings: "A > B", page: "2", slide: 0 });
});
