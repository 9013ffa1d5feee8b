import { once } from "node:events";
import { readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { startNode } from "./support/cli.js";

const PRINTS: Record<string, string[]> = {
  "quick-start.ts": ["gate code: 00501", '"title":"Lock keeper\'s notes"', "weather.windy: false"],
  "folder-to-chunks.ts": ["welcome.md [0, "],
  "bucket-to-chunks.ts": ['welcome.md","text":"'],
  "citations.ts": ["under Mooring terms > Leaving", 'page 1: <rect x="51"'],
  "code-repository.ts": ["errors.ts:", " DocsluiceError\n"],
  "trello-parser.ts": ['[To do] "Reline the lower gate', '[Done] "Grease the paddles"'],
  "paged-api-loader.ts": ["tolls.csv: boat: barge, toll: 12", "notice.txt: The upper reach"],
  "notes-anywhere.ts": ["weirs.md tags: canal links: locks"],
  "sync-to-vector-store.ts": [
    '6 documents; best for "wild yeast starter": starter.md',
    '0 embedded, 1 deleted\n5 documents; best for "wild yeast starter": sourdough.md',
  ],
  "cluster-map.ts": [": crust.md sourdough.md starter.md", ": locks.md paddles.md weirs.md", "weirs.md at "],
};

const SERVER = "upload-route.ts";

test(`examples/${SERVER} answers with Markdown, and says why it refuses a file`, async () => {
  const { child } = startNode(["--import", "tsx", `examples/${SERVER}`], { env: { ...process.env, PORT: "0" } });
  onTestFinished(() => void child.kill());
  const { port } = JSON.parse((await once(child.stdout, "data"))[0]);
  async function send(file) {
    const body = new FormData();
    body.set("file", file);
    const response = await fetch(`http://127.0.0.1:${port}`, { method: "POST", body });
    return `${response.status} ${await response.text()}`;
  }
  expect(await send(new File(["%PDF-1.7 and no more"], "cut.pdf"))).toMatch(/^422 MALFORMED cut\.pdf/);
  expect(await send(new File(["<h1>Locks</h1>"], "a.html"))).toBe("200 # Locks\n");
  expect(await send("README.md")).toMatch(/^400 /);
});

const programs = readdirSync("examples").filter((name) => name.endsWith(".ts") && name !== SERVER);

test.each(programs)("examples/%s runs", async (name) => {
  const { status, stdout, stderr } = await startNode(["--import", "tsx", `examples/${name}`]).ended;
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  for (const expected of PRINTS[name]!) expect(stdout).toContain(expected);
});
