import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { zipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { CLI, docsluice, startNode } from "../support/cli.js";
import { folderWith } from "../support/files.js";

const fixture = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

async function connect(root: string, flags: string[] = [], options = {}) {
  const client = new Client({ name: "test", version: "1" }, options);
  const faults: Error[] = [];
  client.onerror = (error) => faults.push(error);
  const args = [CLI, "mcp", "--allow", root, ...flags];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, stderr: "ignore" }));
  onTestFinished(async () => {
    await client.close();
    // Anything on standard output that is no message would be here.
    expect(faults).toEqual([]);
  });
  const call = async (name: string, input: Record<string, unknown>) => {
    const { content, isError } = await client.callTool({ name, arguments: input });
    return { texts: content.map((part: any) => part.text as string), isError: isError ?? false };
  };
  return { client, call, read: (input: Record<string, unknown>) => call("read_document", input) };
}

/** The arguments that an answer says to go on with. */
const nextInput = (texts: string[]) => JSON.parse(/To go on, call \w+ with (.*)\.$/.exec(texts.at(-1)!)?.[1] ?? "null");

test.each([
  ["the client's default", {}],
  ["the newest", { versionNegotiation: { mode: "auto" } }],
])("lists its tools and files, and reads one, in %s protocol", async (_, options) => {
  const root = folderWith({ "a.txt": "one", "sub/b.html": "<h1>Two</h1>", ".env": "KEY=1" });
  const { client, call, read } = await connect(root, [], options);
  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(["list_files", "read_document"]);
  expect(tools[0]!.description).toContain(root);
  const listed = `${join(root, "a.txt")}\t3 bytes\n${join(root, "sub/b.html")}\t12 bytes`;
  for (const input of [{}, { source: root }]) expect((await call("list_files", input)).texts).toEqual([listed]);
  expect((await call("list_files", { source: "**/*.html" })).texts[0]).toBe(listed.split("\n")[1]);
  expect(await read({ source: "sub/b.html" })).toEqual({ texts: ["# Two\n"], isError: false });
});

test("a long file and a long list come in parts that add up to the whole", async () => {
  const text = Array.from({ length: 3000 }, (_, at) => `Paragraph ${at} 😀 of many.`).join("\n\n");
  const files = Object.fromEntries(Array.from({ length: 250 }, (_, at) => [`many/${at}.txt`, "x"]));
  const root = folderWith({ "long.txt": text, "dense.txt": `x${"😀".repeat(15_000)}`, ...files });
  const { call } = await connect(root);
  const partsOf = async (tool: string, source: string) => {
    const parts: string[] = [];
    for (let input = { source }; input; ) {
      const { texts } = await call(tool, input);
      parts.push(texts[0]!);
      input = nextInput(texts);
    }
    return parts;
  };
  const parts = await partsOf("read_document", "long.txt");
  expect(parts.length).toBeGreaterThan(3);
  expect(parts.join("")).toBe(`${text}\n`);
  for (const part of parts) expect(part).toMatch(/^Paragraph .* many\.\n+$/s);
  expect((await partsOf("read_document", "dense.txt")).map((part) => part.isWellFormed())).toEqual([true, true]);
  expect(new Set((await partsOf("list_files", "many")).flatMap((part) => part.split("\n"))).size).toBe(250);

  writeFileSync(join(root, "long.txt"), "changed");
  expect(await partsOf("read_document", "long.txt")).toEqual(["changed\n"]);
  expect(await call("read_document", { source: "long.txt", offset: 99 })).toMatchObject({ isError: true });
});

test("pages choose among pages and slides, and nothing else", async () => {
  const root = folderWith({ "a.txt": "text" });
  for (const name of ["report.pdf", "office-deck.pptx"])
    copyFileSync(fixture(`fixtures/formats/${name}`), join(root, name));
  const members = { "report.pdf": readFileSync(join(root, "report.pdf")), "note.txt": Buffer.from("no pages") };
  writeFileSync(join(root, "both.zip"), zipSync(members));
  const { read } = await connect(root);
  const marks = async (input: Record<string, unknown>) => (await read(input)).texts[0]!.match(/(?<=<!-- )\w+ \d+/g);
  expect((await marks({ source: "report.pdf" }))!.slice(0, 2)).toEqual(["page 1", "page 2"]);
  expect(await marks({ source: "report.pdf", pages: "2" })).toEqual(["page 2"]);
  expect(await marks({ source: "both.zip", pages: "2" })).toEqual(["page 2"]);
  expect(await marks({ source: "office-deck.pptx", pages: 2 })).toEqual(["slide 2"]);
  expect((await read({ source: "report.pdf", pages: "99" })).texts.join()).toContain("NO_PAGES");
  for (const input of [{ source: "a.txt", pages: "1" }, { source: "report.pdf", pages: "two" }, { source: "." }]) {
    expect(await read(input)).toEqual({ isError: true, texts: [expect.stringMatching(/^INVALID_OPTION/)] });
  }
});

test("nothing outside the roots is read or listed", async () => {
  const top = folderWith({ "open/a.txt": "fine", "open-not/secret.txt": "hush" });
  const [root, secret] = [join(top, "open"), join(top, "open-not/secret.txt")];
  symlinkSync(secret, join(root, "link.txt"));
  const { call, read } = await connect(root);
  for (const source of [
    secret,
    `file://${secret}`,
    "../open-not/secret.txt",
    "link.txt",
    `${top}/*/secret.txt`,
    `${top}/gone`,
  ]) {
    expect(await read({ source })).toEqual({ isError: true, texts: [expect.stringMatching(/^ACCESS_DENIED/)] });
  }
  expect(await call("list_files", { source: top })).toMatchObject({ isError: true });
  expect((await call("list_files", {})).texts[0]).toBe(`${join(root, "a.txt")}\t4 bytes`);
});

test("a file that loops or crashes is an error, and the server goes on", async () => {
  const root = folderWith({ "loop.do": "loop", "exit.do": "exit", "fine.do": "fine" });
  const module = fixture("workers/fixtures/unruly-routes.mjs");
  const { read } = await connect(root, ["--parser-module", module, "--timeout-ms", "2000"]);
  const answers = await Promise.all(["loop.do", "exit.do", "fine.do"].map((source) => read({ source })));
  expect(answers.map(({ texts }) => texts[0]!.split(/\s/)[0])).toEqual(["TIMEOUT", "CRASHED", "fine"]);
});

test("it needs a root that exists, and ends when its input does", async () => {
  expect(await docsluice(["mcp"])).toMatchObject({ status: 2, stderr: expect.stringContaining("--allow") });
  expect(await docsluice(["mcp", "--allow", join(folderWith(), "gone")])).toMatchObject({ status: 1 });
  const server = startNode([CLI, "mcp", "--allow", folderWith()]);
  server.child.stdin.end();
  expect(await server.ended).toMatchObject({ status: 0, stdout: "", stderr: "" });
});
