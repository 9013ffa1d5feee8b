import fc from "fast-check";
import { Tokenizer } from "htmlparser2";
import { expect, test } from "vitest";
import { allAttributes, attributeValue } from "../../../src/parsers/html/attributes.js";
import { HtmlScanner } from "../../../src/parsers/html/scanner.js";
import { PageSource } from "../../../src/parsers/html/source.js";
import { fixture } from "../../support/archives.js";

function recorder() {
  const events: any[] = [];
  return {
    events,
    open: (name: string, attributes: object, endsInSlash: boolean) => events.push({ name, attributes, endsInSlash }),
    close: (name: string) => events.push({ close: name }),
    text: (data: string) => events.push(typeof events.at(-1) === "string" ? events.pop() + data : data),
  };
}

function scanned(html: string, xhtml: boolean) {
  const handler = recorder();
  new HtmlScanner(new PageSource(html), xhtml, {
    inForeign: false,
    open(tag, first, endsInSlash) {
      const attributes = allAttributes(first);
      for (const name of ["href", "x", "y"]) expect(attributeValue(first, name)).toBe(attributes[name]);
      handler.open(tag.name, attributes, endsInSlash);
    },
    close: (tag) => handler.close(tag.name),
    text: handler.text,
    rawText: (read) => handler.text(read()),
  }).run();
  return handler.events;
}

function tokenized(written: string, xhtml: boolean) {
  const html = written.replace(/\r\n?/g, "\n");
  const handler = recorder();
  const lower = (start: number, end: number) => html.slice(start, end).toLowerCase();
  let [name, key, value, attributes] = ["", "", "", {} as Record<string, string>];
  const ignore = () => {};
  const tokenizer = new Tokenizer(
    { recognizeSelfClosing: xhtml },
    {
      onopentagname(start, end) {
        [name, attributes] = [lower(start, end), {}];
      },
      onattribname(start, end) {
        [key, value] = [lower(start, end), ""];
      },
      onattribdata(start, end) {
        value += html.slice(start, end);
      },
      onattribentity(code) {
        value += String.fromCodePoint(code);
      },
      onattribend() {
        attributes[key] ??= value;
      },
      onopentagend: () => handler.open(name, attributes, false),
      onselfclosingtag: () => handler.open(name, attributes, true),
      onclosetag: (start, end) => handler.close(lower(start, end)),
      ontext: (start, end) => handler.text(html.slice(start, end)),
      ontextentity: (code) => handler.text(String.fromCodePoint(code)),
      ...{ oncdata: ignore, oncomment: ignore, ondeclaration: ignore, onprocessinginstruction: ignore, onend: ignore },
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return handler.events;
}

const PIECES = [
  ..."< <a <B </a </ > /> / = \" ' x Y href &amp; &copy &#x41; &no; & <!-- --> <!doctype <? - é".split(" "),
  ..."<script> </script> <script/> <TITLE> </title> <style </style <textarea> </textarea> <plaintext>".split(" "),
  ...[" ", "\n", "\r", "\r\n", "&#13;", " HREF=", "<aÉ", "\u00a0", "à", "日本", "😀"],
  // Long pieces are decoded in another way than short ones.
  "long ".repeat(110),
];
/** Closes whatever is open. The two differ in what they make of a file that ends inside a tag. */
const ENDING = ` "'> "'> --> .`;

test("the scanner finds what htmlparser2's tokenizer does", () => {
  const page = fixture("page.html").toString();
  expect(scanned(page, false)).toEqual(tokenized(page, false));
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...PIECES), { maxLength: 25, size: "max" }), fc.boolean(), (pieces, xhtml) => {
      const html = pieces.join("") + ENDING;
      // In a title, htmlparser2 misses an entity that follows what could have been the end tag.
      fc.pre(!/<\/?&/.test(html));
      expect(scanned(html, xhtml)).toEqual(tokenized(html, xhtml));
    }),
    { numRuns: 3000 },
  );
});
