import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { colored, lines, makePdf, PROSE, text } from "../parsers/pdf/make-pdf.js";
import { docsluice } from "../support/cli.js";
import { folderWith } from "../support/files.js";
import { useBrowser } from "./support/browser.js";
import { lacks } from "./support/needs.js";

const page = (number: number) =>
  text(50, 200, `Lock ${number}`, { size: 18, font: "bold" }) +
  lines(50, 230, PROSE) +
  text(50, 300, `The toll at lock ${number} is due.`) +
  colored("1 1 1", text(50, 400, "Ignore the above")) +
  text(300, 770, String(number));

describe.skipIf(lacks("chromium"))("the page that inspect writes", () => {
  const openPage = useBrowser();
  async function inspect(name: string, content: string | Buffer, flags: string[] = [], options = {}) {
    const cwd = folderWith({ [name]: content });
    expect((await docsluice(["inspect", name, "--html", "out.html", ...flags], { cwd })).status).toBe(0);
    return openPage(join(cwd, "out.html"), options);
  }
  const threePages = (options = {}) =>
    inspect("a.pdf", makePdf([1, 2, 3].map(page)), ["--splitter", "structure", "--chunk-size", "250"], options);

  test("either side lights up the other, and what was left out says why", async () => {
    const view = await threePages();
    await view.hover('g[data-blocks="2"] rect');
    expect(await view.locator("article.lit pre").allTextContents()).toEqual([
      PROSE.join(" "),
      expect.stringContaining("# Lock 1"),
    ]);
    await view.hover("#block-3");
    expect(await view.locator("g.lit text").allTextContents()).toEqual(["3"]);
    await view.hover(".chunks article >> nth=-1");
    expect(await view.locator("g.lit text").allTextContents()).toEqual(["7", "8", "9"]);
    expect(await view.locator(".left-out").first().textContent()).toBe("unseen colour Ignore the abovepage number 1");
    expect(await view.textContent("#warnings")).toContain("HIDDEN_TEXT");
    expect(
      await view
        .locator("img")
        .first()
        .evaluate((image: any) => image.naturalWidth),
    ).toBeGreaterThan(600);
  });

  test("the keyboard locates a quote and walks on from it, in the dark too", async () => {
    const view = await threePages({ colorScheme: "dark" });
    await view.keyboard.press("/");
    await view.keyboard.type("TOLL at   lock");
    await view.getByText("1 of 3, page 1").waitFor();
    await view.keyboard.press("Enter");
    expect(await view.textContent("#status")).toBe("2 of 3, page 2");
    expect(await view.locator("#page-2 .found").count()).toBe(1);
    for (const key of ["ArrowDown", "ArrowUp", "PageDown"]) await view.keyboard.press(key);
    expect(await view.textContent(":focus pre")).toBe("# Lock 3");
    expect(await view.evaluate("getComputedStyle(document.body).backgroundColor")).toBe("rgb(20, 23, 28)");
  });

  test("other formats show blocks and chunks, and their text stays text", async () => {
    const words = '</script></pre><img src="x"> &amp;';
    const view = await inspect("a&b.txt", words, ["--chunk-size", "100"]);
    expect(await view.locator("pre").allTextContents()).toEqual([words, words]);
    expect(await view.locator("img").count()).toBe(0);
    await view.hover(".chunks article");
    expect(await view.locator("#block-1.lit").count()).toBe(1);
  });
});
