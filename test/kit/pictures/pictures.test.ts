import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadDocuments } from "../../../dist/index.js";
import { toPng } from "../../../src/kit/pictures/png.js";
import { docsluice } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { loadAs } from "../../support/load.js";
import { mockEndpoint } from "../../support/openai.js";
import { docxParts, odfParts, zip } from "../office/build.js";

const png = (grey: number) => Buffer.from(toPng({ width: 80, height: 80, pixels: new Uint8Array(6400).fill(grey) }));
const PNG = png(40);
const uri = (bytes = PNG) => `data:image/png;base64,${bytes.toString("base64")}`;
const page = (...pictures: Buffer[]) => pictures.map((bytes) => `<p>Look.</p><img src="${uri(bytes)}">`).join("");
const paragraph = (content: string) => `<w:p><w:r>${content}</w:r></w:p>`;
const drawing = `<w:drawing><wp:inline><wp:docPr descr="A lock"/><a:graphic><a:graphicData><pic:pic><pic:blipFill><a:blip r:embed="one"/></pic:blipFill></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing>`;

const FILES = {
  "a.html": `<p>Look.</p><figure><img src="${uri()}" alt="A lock"><figcaption>Figure 1. Mill</figcaption></figure>`,
  "a.docx": zip({
    ...docxParts(
      ["<w:t>Look.</w:t>", drawing, "<w:t>Figure 1. Mill</w:t>"].map(paragraph).join(""),
      {},
      { one: "image media/a.png" },
    ),
    "word/media/a.png": PNG,
  }),
  "a.odt": zip({
    ...odfParts(
      "text",
      '<text:p>Look.</text:p><text:p><draw:frame><draw:image xlink:href="a.png"/><svg:desc>A lock</svg:desc></draw:frame></text:p><text:p>Figure 1. Mill</text:p>',
    ),
    "a.png": PNG,
  }),
  "a.eml": `Subject: Hi\nContent-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\n\n<p>Look.</p><img src="cid:one" alt="A lock"><p>Figure 1. Mill</p>\n--b\nContent-Type: image/png\nContent-ID: <one>\nContent-Transfer-Encoding: base64\n\n${PNG.toString("base64")}\n--b--\n`,
};

test.each(Object.entries(FILES))("%s has its picture in its place, saved, with its words", async (name, content) => {
  const saveTo = folderWith({});
  const { documents, warnings } = await loadAs(name, content, { images: { saveTo }, structure: true });
  const [saved, ...others] = readdirSync(saveTo);
  expect(documents[0]?.structure?.blocks).toMatchObject([
    { type: "paragraph", text: "Look." },
    { type: "image", alt: "A lock", caption: "Figure 1. Mill", path: join(saveTo, saved!) },
  ]);
  expect([readFileSync(join(saveTo, saved!)), others, warnings]).toEqual([PNG, [], []]);
});

test("a notebook's plot is a picture", async () => {
  const outputs = [{ output_type: "display_data", data: { "image/png": PNG.toString("base64") } }];
  const notebook = JSON.stringify({ nbformat: 4, cells: [{ cell_type: "code", source: "plot()", outputs }] });
  expect((await loadAs("a.ipynb", notebook, { images: { describe: async () => "Rising tolls" } })).texts[0]).toContain(
    "Rising tolls",
  );
});

test("a picture on the web is not fetched", async () => {
  const { baseUrl, requests } = await mockEndpoint(() => ({ body: "" }));
  const saveTo = folderWith({});
  await loadAs("a.html", `<p>Look.</p><img src="${baseUrl}/a.png" alt="A lock">`, { images: { saveTo } });
  expect([requests, readdirSync(saveTo)]).toEqual([[], []]);
});

describe("describe", () => {
  test.each([0, 1])("with %i workers it runs here, once for identical pictures", async (workers) => {
    const { baseUrl, requests } = await mockEndpoint((_, at) => ({
      body: { choices: [{ message: { content: `Chart ${at}` } }] },
    }));
    const describe = async (image: any) => {
      const content = [{ type: "image_url", image_url: { url: uri(Buffer.from(await image.bytes())) } }];
      const headers = { "content-type": "application/json" };
      const response = await fetch(`${baseUrl}/chat/completions`, {
        method: "POST",
        headers,
        body: JSON.stringify({ messages: [{ content }] }),
      });
      return ((await response.json()) as any).choices[0].message.content;
    };
    const [document] = await loadDocuments(folderWith({ "a.html": page(PNG, PNG) }), { workers, images: { describe } });
    expect(document?.pageContent.match(/Chart 0/g)).toHaveLength(2);
    expect(requests.map(({ json }) => json.messages[0].content[0].image_url.url)).toEqual([uri()]);
  });

  test("a few run at a time, and a failure is a warning", async () => {
    let [running, most, calls] = [0, 0, 0];
    async function describe() {
      if (calls++ === 0) throw new Error("busy");
      most = Math.max(most, ++running);
      await new Promise((resolve) => setTimeout(resolve, 20));
      return `One of ${running--}`;
    }
    const { texts, warnings } = await loadAs("a.html", page(...Array.from({ length: 12 }, (_, at) => png(at))), {
      images: { describe },
    });
    expect([texts[0]?.match(/One of/g)?.length, most > 1 && most <= 4]).toEqual([11, true]);
    expect(warnings).toMatchObject([{ code: "DESCRIBE_FAILED", message: expect.stringContaining("busy") }]);
  });
});

test("images.ocr puts a picture's words into the text", async () => {
  const ocr = { recognize: async (image: Uint8Array) => ({ text: `${image.length} bytes of words` }) };
  expect((await loadAs("a.html", page(PNG), { ocr, images: { ocr: true } })).texts[0]).toContain(
    `${PNG.length} bytes of words`,
  );
});

test("convert --images gives a folder whose links lead to the pictures", async () => {
  const cwd = folderWith({ "in/sub/a.html": FILES["a.html"] });
  await docsluice(["convert", "in", "--out-dir", "out", "--images"], { cwd });
  const link = /!\[.*\]\((.*)\)/.exec(readFileSync(join(cwd, "out/sub/a.html.md"), "utf8"))?.[1];
  expect(link).toMatch(/^\.\.\/images\/\w+\.png$/);
  expect(readFileSync(join(cwd, "out/sub", link!))).toEqual(PNG);
});
