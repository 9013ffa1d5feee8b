import { expect, test } from "vitest";
import { loadAs } from "../../support/load.js";

const read = async (css: string, media = "all") =>
  (await loadAs("page.html", `<style media="${media}">${css}</style><p>Price <span class="x old">30</span> 40</p>`))
    .texts[0];

test.each([
  [".old { display: none }", "Price 40"],
  ["p { color: red } @media print { p { margin: 0 } a { margin: 0 } } .old { VISIBILITY: hidden }", "Price 40"],
  ["} } .other, .old { display: none", "Price 40"],
  ['.é::after { content: "→" }\r\n.old { display: none }', "Price 40"],
  ["@media print { p { margin: 0 } .old { display: none } }", "Price 30 40"],
  [".old { display: none } @media print { .x { display: block } }", "Price 30 40"],
  ["/* p {} .old { display: none } */", "Price 30 40"],
  [".display { color: red } .old { color: red }", "Price 30 40"],
])("%j hides only by a plain rule", async (css, expected) => {
  expect(await read(css)).toBe(expected);
});

test.each([
  ["<!-- .old { text-decoration: line-through } -->", "Price ~~30~~ 40"],
  [".old, /* and */ .gone { text-decoration: line-through }", "Price ~~30~~ 40"],
  [".old {/* sale */text-decoration: line-through }", "Price ~~30~~ 40"],
  ["@layer shop { span.old { TEXT-DECORATION: LINE-THROUGH } }", "Price ~~30~~ 40"],
  ["/* p {} .old { text-decoration: line-through } */", "Price 30 40"],
  [".old { color: red; /* text-decoration: line-through */ }", "Price 30 40"],
])("%j strikes out a class, or does not", async (css, expected) => {
  expect(await read(css)).toBe(expected);
});

test.each(["display: none", "text-decoration: line-through"])("a sheet for print has no say with %j", async (rule) => {
  expect(await read(`.old { ${rule} }`, "print")).toBe("Price 30 40");
});
