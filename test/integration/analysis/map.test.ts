import { join } from "node:path";
import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { renderMap } from "../../../src/clusterers/map/html.js";
import { docsluice } from "../../support/cli.js";
import { folderWith } from "../../support/files.js";
import { TOPICS, topicTexts } from "../../support/topics.js";
import { useBrowser } from "../support/browser.js";
import { lacks } from "../support/needs.js";

describe.skipIf(lacks("chromium"))("the map in Chromium", () => {
  const openPage = useBrowser();
  const open = (folder: string) => openPage(join(folder, "map.html"));

  /** The middle and the area of what is painted in the colour of a cluster's swatch, in the page's coordinates. */
  function painted(page: Page, cluster: number) {
    return page.evaluate(async (number) => {
      for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
      const canvas = document.querySelector("canvas")!;
      const colour = getComputedStyle(document.querySelectorAll(".swatch")[number]!).backgroundColor.match(/\d+/g)!;
      const { data, width, height } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height);
      const sum = { x: 0, y: 0, area: 0 };
      for (let at = 0; at < width * height; at++) {
        if (!colour.every((value, part) => Math.abs(data[4 * at + part]! - Number(value)) < 36)) continue;
        sum.x += at % width;
        sum.y += Math.floor(at / width);
        sum.area++;
      }
      return { x: canvas.getBoundingClientRect().left + sum.x / sum.area, y: sum.y / sum.area, area: sum.area };
    }, cluster);
  }

  const mapOf = (clusters: Parameters<typeof renderMap>[0]) => folderWith({ "map.html": renderMap(clusters) });
  const single = (id: string, x: number, excerpt: string) => ({
    name: `cluster ${x}`,
    words: [],
    points: [{ id, coordinates: [x, x] as [number, number], source: "", excerpt }],
  });
  const THREE = [single("a.txt", 0, "Crème brûlée"), single("b.txt", 1, "Anchors"), single("c.txt", 2, "Comets")];

  test("the command's map has a legend of sizes and telling words", async () => {
    const cwd = folderWith(Object.fromEntries(topicTexts(31).map(({ name, text }) => [name, text])));
    await docsluice(["cluster", ".", "--html", "map.html"], { cwd });
    const page = await open(cwd);
    expect(await page.textContent("#status")).toBe("31 items in 3 clusters");
    expect(await page.locator(".size").allTextContents()).toEqual(["11", "10", "10"]);
    const topicOf = (words: string) =>
      Object.entries(TOPICS).find(([, all]) => words.split(", ").every((word) => word && all.includes(word)))?.[0];
    expect((await page.locator(".words").allTextContents()).map(topicOf).sort()).toEqual(Object.keys(TOPICS));
  });

  test("hovering shows a point's source and excerpt, and a click pins them", async () => {
    const page = await open(mapOf(THREE));
    const { x, y } = await painted(page, 1);
    await page.mouse.move(x, y);
    expect(await page.innerText("#tip")).toMatch(/b.txt\s+cluster 1\s+Anchors/);
    await page.mouse.move(x - 100, y - 100);
    expect(await page.isVisible("#tip")).toBe(false);
    await page.mouse.click(x, y);
    await page.mouse.move(x - 100, y - 100);
    expect(await page.isVisible("#tip")).toBe(true);
  });

  test("search and the legend dim the other points", async () => {
    const page = await open(mapOf(THREE));
    const lit = async () =>
      [await painted(page, 0), await painted(page, 1), await painted(page, 2)].map(({ area }) => area > 30);
    await page.fill("#search", "BRULEE creme");
    expect([await page.textContent("#status"), await lit()]).toEqual([
      "1 of 3 items in 3 clusters",
      [true, false, false],
    ]);
    await page.press("#search", "Enter");
    expect(await page.textContent("#tip-source")).toBe("a.txt");
    await page.fill("#search", "");
    await page.click("#legend li:last-child button");
    expect(await lit()).toEqual([false, false, true]);
  });

  test("the wheel zooms about the pointer, a drag moves, and Fit undoes both", async () => {
    const page = await open(mapOf(THREE));
    const before = await painted(page, 0);
    await page.mouse.move(before.x - 20, before.y + 20);
    await page.mouse.wheel(0, -500);
    await expect.poll(async () => (await painted(page, 0)).x - before.x).toBeGreaterThan(25);
    const zoomed = await painted(page, 0);
    await page.mouse.down();
    await page.mouse.move(before.x + 80, before.y + 20, { steps: 3 });
    await page.mouse.up();
    expect(Math.abs((await painted(page, 0)).x - zoomed.x - 100)).toBeLessThan(2);
    await page.click("#fit");
    expect(await painted(page, 0)).toEqual(before);
  });

  test("users' text stays text", async () => {
    const text = '</script><!--<script><img src=x onerror="document.title=1">&amp; $& \u2028';
    const page = await open(mapOf([{ ...single(text, 0, text), words: [text] }]));
    await page.press("#search", "Enter");
    for (const selector of [".words", "#tip-source", "#tip-excerpt"])
      expect(await page.textContent(selector)).toBe(text);
    expect([await page.locator("img").count(), await page.title()]).toEqual([0, "Cluster map"]);
  });

  test("20,000 points are drawn, and one of them can be found", async () => {
    const clusters = Array.from({ length: 20 }, (_, number) => ({
      name: `cluster ${number}`,
      words: [],
      points: Array.from({ length: 1000 }, (_, at) => single(`item-${number}-${at}.txt`, 0, "").points[0]!).map(
        (point, at) => ({
          ...point,
          coordinates: [(number % 5) * 50 + (at % 40), Math.floor(number / 5) * 35 + Math.floor(at / 40)] as [
            number,
            number,
          ],
        }),
      ),
    }));
    const page = await open(mapOf(clusters));
    expect((await painted(page, 19)).area).toBeGreaterThan(1000);
    await page.fill("#search", "item-7-777.txt");
    expect(await page.textContent("#status")).toBe("1 of 20,000 items in 20 clusters");
  });
});
