import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { docsluice } from "./support/cli.js";

const read = (path: string) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
const sorted = (names: string[]) => names.sort().join(" ");

// Users' programs rest on all of this. A snapshot may gain a name, and must never lose one.

test("the exports", async () => {
  const lines: string[] = [];
  for (const entry of Object.keys(JSON.parse(read("package.json")).exports).filter((path) => !path.endsWith(".json"))) {
    const name = entry === "." ? "index" : entry.slice(2);
    const values = Object.keys(await import(`../dist/${name}.js`));
    const declared = [...read(`dist/${name}.d.ts`).matchAll(/\{([^}]*)\}/g)].flatMap(
      ([, list]) => list!.match(/\b(?!type\b)\w+/g) ?? [],
    );
    lines.push(
      `${entry}\n  values: ${sorted(values)}\n  types: ${sorted(declared.filter((one) => !values.includes(one)))}`,
    );
  }
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("fixtures/api/exports.txt");
});

test("the commands and their flags", async () => {
  const commands = (await docsluice(["--help"])).stdout.match(/(?<=^ {2})\w+(?: \w+)?(?= {2})/gm)!;
  const lines: string[] = [];
  for (const command of commands) {
    const { stdout } = await docsluice([...command.split(" "), "--help-all"]);
    lines.push(
      `${command}\n  ${stdout
        .match(/(?<=^ {2})--\S+/gm)!
        .sort()
        .join("\n  ")}`,
    );
  }
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("fixtures/api/flags.txt");
});

test("the error codes, each of which is documented", () => {
  const codes = /type ErrorCode =([^;]*)/.exec(read("src/core/errors.ts"))![1]!.match(/\w+/g)!;
  expect(sorted(codes)).toBe(
    "ACCESS_DENIED CRASHED DECODE_FAILED ENCRYPTED INVALID_OPTION LIMIT_EXCEEDED MALFORMED MISSING_DEPENDENCY " +
      "NETWORK NOT_FOUND NO_MATCH SOURCE_CHANGED TIMEOUT UNSUPPORTED_TYPE",
  );
  for (const code of codes) expect(read("docs/production.md")).toContain(`| \`${code}\` |`);
});
