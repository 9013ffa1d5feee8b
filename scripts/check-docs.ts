/**
 * Type-checks each ts block of the docs as a program of its own, with the examples and scripts, against the build.
 * It also checks that the generated pages are current, and that each link leads somewhere.
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { generatedPages, SHOWN_EXAMPLE } from "./docs/generated.js";
import { brokenLinks } from "./docs/links.js";

// Inside the package, where "docsluice" resolves to the package itself.
const FOLDER = ".docs-check";
const pages = ["README.md", ...readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []))];

rmSync(FOLDER, { recursive: true, force: true });
mkdirSync(FOLDER);
let blocks = 0;
for (const page of pages) {
  // An example is checked in its own folder, where its imports resolve.
  const text = readFileSync(page, "utf8").replace(SHOWN_EXAMPLE, (shown) => shown.replace(/.+/g, ""));
  for (const { 1: code, index } of text.matchAll(/^```ts\n(.*?)^```$/gms)) {
    // Blank lines in front make the compiler's line numbers those of the page.
    const padding = "\n".repeat(text.slice(0, index).split("\n").length);
    writeFileSync(join(FOLDER, `${basename(page)}-${++blocks}.ts`), `${padding}${code}export {};\n`);
  }
}
// It is large, so only the integration tests install it.
const paths = { "@lancedb/lancedb": ["../test/integration/node_modules/@lancedb/lancedb/dist/index.d.ts"] };
const config = {
  extends: "../tsconfig.json",
  compilerOptions: { noEmit: true, declaration: false, rootDir: "..", outDir: "out", paths },
  include: ["*.ts", "../examples", "../scripts"],
};
writeFileSync(join(FOLDER, "tsconfig.json"), JSON.stringify(config));
const { status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", FOLDER], { stdio: "inherit" });
rmSync(FOLDER, { recursive: true });
console.log(`${blocks} blocks of ${pages.length} pages ${status === 0 ? "type-check" : "do not all type-check"}.`);
process.exitCode = status ?? 1;

for (const [page, text] of Object.entries(await generatedPages())) {
  if (readFileSync(page, "utf8") === text) continue;
  console.error(`${page} is out of date. Run: npm run docs`);
  process.exitCode = 1;
}

for (const page of pages) {
  for (const link of brokenLinks(page)) {
    console.error(`${page} links to ${link}, which does not exist.`);
    process.exitCode = 1;
  }
}
