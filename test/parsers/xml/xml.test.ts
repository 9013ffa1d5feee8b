import { pathToFileURL } from "node:url";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { fixture } from "../../support/archives.js";
import { folderWith } from "../../support/files.js";
import { failure, loadAs } from "../../support/load.js";

test("records stand apart, and prose stays in one piece", async () => {
  const { documents } = await loadAs("catalog.xml", fixture("catalog.xml"));
  expect(documents).toMatchObject([
    {
      pageContent:
        "title: Boats\ncreator: Zoë Müller\n\nboat\nid: 1\nname: Héron\nnote: Licensed by the Canal & River Trust, and newly painted.\n\nboat\nid: 2\nname: Otter\nnote: Draught < 1 m",
      metadata: { title: "Boats", author: "Zoë Müller" },
    },
  ]);
});

test.each([
  ["windows-1251", "Шлюз"],
  ["ISO-8859-2", "Łódź"],
  ["UTF-16", "運河"],
])("the declared encoding %s is used", async (encoding, text) => {
  const bytes = iconv.encode(`<?xml version="1.0" encoding="${encoding}"?><a>${text}</a>`, encoding);
  expect(await loadAs("a.xml", bytes)).toMatchObject({ texts: [text], warnings: [] });
});

test.each([
  [
    "a.rss",
    "<rss><item><description>&lt;p&gt;One &lt;b&gt;two&lt;/b&gt;&lt;/p&gt;</description></item></rss>",
    "item\nOne two",
  ],
  ["a.xml", "<p>10<sup>6</sup> cells on the 2<sup>nd</sup> day</p>", "10^6 cells on the 2nd day"],
  ["a.xml", '<p>10<superscript>−3</superscript> m<hi rend="sup">2</hi></p>', "10^−3 m^2"],
  ["a.svg", "<svg><style>a {}</style><text>Label</text></svg>", "Label"],
  ["a.xml", '<?xml version="1.0"?><html><script/><h1>T</h1></html>', "# T"],
  ["a.xml", "<a>caf&eacute; <![CDATA[&eacute;]]></a>", "café &eacute;"],
])("%s: %s", async (name, xml, text) => {
  expect((await loadAs(name, xml)).texts).toEqual([text]);
});

test("the attributes of data are read, and missed aloud if they are turned off", async () => {
  const xml = '<rows xmlns="urn:x"><row name="Ada" age="36"/></rows>';
  expect((await loadAs("a.xml", xml, { xml: { attributes: false } })).warnings).toMatchObject([
    { code: "ATTRIBUTES_LEFT_OUT" },
  ]);
  expect((await loadAs("a.xml", xml)).texts).toEqual(["name: Ada, age: 36"]);
  expect((await loadAs("a.xml", xml, { xml: { attributes: true } })).texts).toEqual(["name: Ada, age: 36"]);
});

test("an entity that names a file is not read", async () => {
  const url = pathToFileURL(`${folderWith({ "own.txt": "private" })}/own.txt`);
  const result = await loadAs("a.xml", `<!DOCTYPE a [<!ENTITY x SYSTEM "${url}">]><a>see &x;</a>`);
  expect(result).toMatchObject({ texts: ["see &x;"], warnings: [{ code: "UNKNOWN_ENTITY" }] });
});

const doubling = Array.from({ length: 12 }, (_, at) => `<!ENTITY e${at} "${`&e${at + 1};`.repeat(10)}">`).join("");

test.each([
  ["LIMIT_EXCEEDED", "entities that multiply", `<!DOCTYPE a [${doubling}<!ENTITY e12 "ha">]><a>&e0;</a>`],
  ["LIMIT_EXCEEDED", "an entity within itself", '<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>'],
  ["LIMIT_EXCEEDED", "deep nesting", "<a>".repeat(10_000)],
  ["MALFORMED", "a cut file", "<a><b>one</b><b>tw"],
  ["MALFORMED", "a cut first tag", '<a b="'],
  ["MALFORMED", "no element", "only words"],
])("%s for %s", async (code, _, xml) => {
  expect(await failure(loadAs("a.xml", xml))).toMatchObject({ code, source: "a.xml" });
});
