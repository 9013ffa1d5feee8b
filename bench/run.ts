import { mkdtemp, readdir, rm } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { measure, type Row, type Suite } from "./harness.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { corpus: { type: "string" }, runs: { type: "string", default: "3" } },
});
// npm runs scripts in the package's folder, and says in INIT_CWD where it was called.
const corpus = values.corpus && resolve(process.env.INIT_CWD ?? ".", values.corpus);
const files = await readdir(new URL("./suites", import.meta.url));
const all = files.filter((file) => file.endsWith(".js")).map((file) => file.slice(0, -3));
const unknown = positionals.find((name) => !all.includes(name));
if (unknown) throw new Error(`No suite "${unknown}". The suites are: ${all.join(", ")}.`);

function report({ name, value, unit, atLeast, atMost, detail = "" }: Row): void {
  const isMet = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const bound = atLeast === undefined ? atMost !== undefined && `<= ${atMost}` : `>= ${atLeast}`;
  const target = bound ? `${isMet ? "meets" : "MISSES"} ${bound}` : "";
  const figure = `${Number(value.toPrecision(3))} ${unit}`;
  console.log(`  ${name.padEnd(60)} ${figure.padEnd(13)} ${target.padEnd(16)} ${detail}`.trimEnd());
}

console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
for (const name of positionals.length > 0 ? positionals : all) {
  console.log(`\n${name}`);
  const suite: Suite = await import(`./suites/${name}.js`);
  const scratch = await mkdtemp(join(tmpdir(), "docsluice-bench-"));
  try {
    await suite.run({
      corpus,
      scratch,
      runs: Number(values.runs),
      measure: (task, input, options) => measure(name, task, input, options?.runs ?? Number(values.runs)),
      report,
    });
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
