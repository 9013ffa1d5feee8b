import { posix } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveContext } from "../../../src/core/context.js";
import { Blob } from "../../../src/index.js";
import { Package } from "../../../src/kit/office/package.js";
import { Relationships } from "../../../src/kit/office/relationships.js";
import { zip } from "./build.js";

test.each(["", "xl/", "xl/sheets/"])("a target from the folder %j leads where a path would", async (folder) => {
  const step = fc.constantFrom("a", "b.xml", "/", "../", "..", ".", "\\");
  const targets = fc.sample(fc.array(step, { maxLength: 5 }), 500).map((steps) => steps.join(""));
  const list = `<Relationships>${targets.map((target) => `<Relationship Target="${target}"/>`).join("")}</Relationships>`;
  const file = await Package.open(Blob.fromData(zip({ [`${folder}_rels/part.rels`]: list })), resolveContext() as any);
  const { all } = await Relationships.of(file, `${folder}part`);
  const expected = targets
    .map((target) => target.replaceAll("\\", "/"))
    .map((target) => posix.join("/", target.startsWith("/") ? "" : folder.slice(0, -1), target).slice(1));
  expect(all.map(({ target }) => target)).toEqual(expected);
});
