import { describe, expect, test } from "vitest";
import { cutBlob, failure, load, loadAs } from "../../support/load.js";

const ORDERS = `<?xml version="1.0"?><!DOCTYPE shop [<!ENTITY co "Lock &amp; Weir">]>
<shop><name>&co;</name>
<order id="7"><item>Rope</item><price currency="EUR">12.50</price><to><city>Porto</city></to></order>
<order id="8"><item><![CDATA[<Fender>]]></item><price currency="GBP">30</price><to><city>Leeds</city></to></order>
</shop>`;
const RECORDS = [
  "id: 7\nitem: Rope\nprice: 12.50 (currency: EUR)\nto.city: Porto",
  "id: 8\nitem: <Fender>\nprice: 30 (currency: GBP)\nto.city: Leeds",
];

test("data keeps its names and attributes", async () => {
  expect(await loadAs("a.xml", ORDERS)).toMatchObject({
    texts: [`name: Lock & Weir\n\norder\n${RECORDS[0]}\n\norder\n${RECORDS[1]}`],
    warnings: [],
  });
});

test("prose gets no labels", async () => {
  const xml = `<article><title>Locks</title><section id="s1"><title>Gates</title>
<para>A gate holds <emphasis>water</emphasis> back.</para><para>A paddle lets it through.</para></section></article>`;
  expect((await loadAs("a.xml", xml)).texts).toEqual([
    "Locks\n\nGates\nA gate holds water back.\nA paddle lets it through.",
  ]);
});

test("an Atom feed keeps its links", async () => {
  const xml = `<feed xmlns="http://www.w3.org/2005/Atom"><title>Notices</title><entry><title>Lock shut</title>
<link rel="alternate" href="https://example.org/1"/><summary>Until May.</summary></entry></feed>`;
  expect((await loadAs("a.atom", xml, { xml: { records: "auto" } })).texts).toEqual([
    "title: Lock shut\nlink: https://example.org/1\nsummary: Until May.",
  ]);
});

describe("xml.records", () => {
  test.each([
    ["order", 3],
    ["auto", 1e6],
  ])("%s gives a document each", async (records, size) => {
    const { texts, documents } = await load(cutBlob("a.xml", ORDERS, [size]), { xml: { records } });
    expect(texts).toEqual(RECORDS);
    expect(documents.map(({ metadata }) => metadata.item_index)).toEqual([0, 1]);
  });

  test("a long file is not cut inside an entity or CDATA", async () => {
    const row = "<row><a>&co;</a><b><![CDATA[x > &co;]]></b></row>\r\n";
    const xml = `<!DOCTYPE rows [<!ENTITY co "Weir">]><rows>${row.repeat(7000)}</rows>`;
    const { texts } = await load(cutBlob("a.xml", xml, [4099]), { xml: { records: "row" } });
    expect([texts.length, ...new Set(texts)]).toEqual([7000, "a: Weir\nb: x > &co;"]);
  });

  test("a name that is not there is an error that lists those that are", async () => {
    expect(await failure(loadAs("a.xml", ORDERS, { xml: { records: "orders" } }))).toMatchObject({
      code: "INVALID_OPTION",
      message: expect.stringContaining("shop, name, order"),
    });
  });
});

test("a label stays short however deep its value lies", async () => {
  const { texts } = await loadAs("a.xml", `${"<n><v>1</v>".repeat(200)}${"</n>".repeat(200)}`);
  expect(texts[0]!.split("\n").at(-1)).toBe("n.n.n.v: 1");
});
