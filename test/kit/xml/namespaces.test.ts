import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../../src/core/limits.js";
import { withNamespaces } from "../../../src/kit/xml/namespaces.js";
import { XmlPass } from "../../../src/kit/xml/pass.js";

test("names get their usual prefixes, within the scope of each declaration", () => {
  const seen: string[] = [];
  const visitor = withNamespaces(
    {
      open: (name, attributes) =>
        seen.push([name, ...Object.keys(attributes).filter((key) => !key.startsWith("xmlns"))].join(" ")),
      close: (name) => seen.push(`/${name}`),
    },
    (uri) => (uri === "urn:known" ? "k" : undefined),
  );
  new XmlPass("a.xml", DEFAULT_LIMITS, visitor).end(
    '<a xmlns="urn:known" xmlns:n="urn:known" n:x="" y=""><n:b xmlns:n="urn:other"/><n:c/></a>',
  );
  expect(seen).toEqual(["k:a k:x y", "n:b", "/n:b", "k:c", "/k:c", "/k:a"]);
});
