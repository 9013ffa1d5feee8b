import fc from "fast-check";
import { Parser } from "htmlparser2";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../../src/core/limits.js";
import { prefixOf } from "../../../src/kit/office/prefixes.js";
import { withNamespaces } from "../../../src/kit/xml/namespaces.js";
import { XmlPass, type XmlVisitor } from "../../../src/kit/xml/pass.js";
import { lazySubtrees, subtrees, type XmlNode } from "../../../src/kit/xml/tree.js";

const joined = (part: fc.Arbitrary<string>, maxLength = 4) => fc.array(part, { maxLength }).map((all) => all.join(""));
const word = fc.constantFrom(
  "a",
  " ",
  "\r\n",
  "é",
  ">",
  "/",
  "=",
  ";",
  "&",
  "&amp;",
  "&#x41;",
  "&#0;",
  "&#150;",
  "&no;",
);
const value = fc.oneof(
  joined(fc.oneof(word, fc.constantFrom("<", "'", "xmlns="))),
  fc.constant("http://schemas.openxmlformats.org/wordprocessingml/2006/main"),
  fc.constant("http://schemas.openxmlformats.org/wordprocessingml/2006/m&#97;in"),
);
const key = fc.constantFrom("x", "w:y", "constructor", "__proto__", "xmlns", "xmlns:w", "xmlns:q");
const attributes = joined(fc.tuple(fc.constantFrom(" ", "\n\t"), key, value).map(([gap, k, v]) => `${gap}${k}="${v}"`));
const odd = fc.constantFrom(
  ...["<!-- <a> -->", "<![CDATA[<a>&amp;]]>", "<?pi > ?>", "<!DOCTYPE a>", "</a>", "</a >", "<a>", "< ", "<é/>"],
  ...["<a x='1'/>", '<a x = "1"/>', "<a x/>", '<a x="1"y="2"/>', "<a / >", "<a", '<a x="'],
);

function elements(between: fc.Arbitrary<string>, depth = 3): fc.Arbitrary<string> {
  const content = joined(depth === 0 ? between : fc.oneof(between, elements(between, depth - 1)));
  return fc
    .tuple(fc.constantFrom("a", "ab", "w:p", "q:p"), attributes, fc.constantFrom("", " "), fc.option(content))
    .map(([name, list, gap, inner]) => `<${name}${list}${gap}${inner === null ? "/>" : `>${inner}</${name}>`}`);
}

const prolog = fc.constantFrom("", '<?xml version="1.0"?>\r\n', "\uFEFF");
const plain = fc.tuple(prolog, elements(word)).map((parts) => parts.join(""));
const any = fc.oneof(plain, elements(fc.oneof(word, word, odd)));

function recorder() {
  const events: unknown[] = [];
  const visitor = {
    open: (name, list) => events.push([name, Object.entries(list)]),
    text: (text) => events.push(typeof events.at(-1) === "string" ? events.pop() + text : text),
    close: (name) => events.push([name]),
  } satisfies XmlVisitor;
  return { events, visitor };
}

function byLibrary(xml: string, visitor: XmlVisitor): Parser {
  const parser = new Parser(
    {
      onopentag: (name, list) => visitor.open?.(name, list),
      ontext: (text) => visitor.text?.(text),
      onclosetag: (name) => visitor.close?.(name),
    },
    { xmlMode: true },
  );
  parser.write(xml);
  return parser;
}

test("the pass gives what htmlparser2 alone does, wherever the text is cut", () => {
  fc.assert(
    fc.property(any, fc.integer({ min: 1, max: 60 }), (xml, length) => {
      const [ours, theirs] = [recorder(), recorder()];
      const parser = byLibrary(xml, theirs.visitor);
      const count = (size: number) => theirs.events.filter((one) => Array.isArray(one) && one.length === size).length;
      const pass = new XmlPass("a.xml", DEFAULT_LIMITS, ours.visitor);
      for (let at = 0; at < xml.length; at += length) pass.write(xml.slice(at, at + length));
      if (count(2) > count(1)) expect(() => pass.end()).toThrow("ends inside an element");
      else for (const reader of [pass, parser]) reader.end();
      expect(ours.events).toEqual(theirs.events);
    }),
    { numRuns: 1500 },
  );
});

const asData = (node: XmlNode | undefined): unknown =>
  typeof node === "object" ? [node.name, Object.entries(node.attributes), node.children.map(asData)] : node;

test("a tree whose attributes are read late has the names and values of any other", () => {
  fc.assert(
    fc.property(any, (xml) => {
      const [lazy, eager]: XmlNode[][] = [[], []];
      const builder = lazySubtrees(Boolean, (root) => lazy!.push(root));
      new XmlPass("a.xml", DEFAULT_LIMITS, withNamespaces(builder, prefixOf)).write(xml);
      byLibrary(
        xml,
        withNamespaces(
          subtrees(Boolean, (root) => eager!.push(root)),
          prefixOf,
        ),
      );
      expect(lazy!.map(asData)).toEqual(eager!.map(asData));
    }),
    { numRuns: 1500 },
  );
});
