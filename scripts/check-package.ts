/**
 * Tries the packed package as a new user would: outside the checkout, with no optional peer, on Node, Bun and Deno.
 * --all adds what takes minutes: a git URL, pnpm, other versions of Node, and Next.js.
 */
import assert from "node:assert/strict";
import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  cpSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const MAX_INSTALL_MB = 45;
const MAX_GIT_INSTALL_SECONDS = 120;
/** A script that has not ended by then is kept alive by something that it should have let go. */
const MAX_SCRIPT_MS = 180_000;
const COMMAND = "node_modules/docsluice/dist/cli/main.js";
const NO_CALLING_OUT = { NEXT_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1", DENO_NO_UPDATE_CHECK: "1" };
const NOBODY = 65534;
const INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund"];

const tool = (name: string): string => resolve("node_modules/.bin", name);
const scratch = mkdtempSync(join(tmpdir(), "docsluice-package-"));
chmodSync(scratch, 0o755);

function run(cwd: string, command: string, args: string[], options: SpawnSyncOptions = {}): string {
  const env = { ...process.env, ...NO_CALLING_OUT, ...options.env };
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, ...options, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${error ?? ""}${stdout}${stderr}`);
  return stdout;
}

function step(name: string, work: () => unknown): void {
  const started = performance.now();
  const note = work();
  console.log(
    `ok  ${name} (${((performance.now() - started) / 1000).toFixed(0)} s)${typeof note === "string" ? `: ${note}` : ""}`,
  );
}

/** A user's project, with one PDF, one Word file and one source file. */
function newProject(name: string): string {
  const project = join(scratch, name);
  cpSync("test/package", project, { recursive: true });
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  mkdirSync(join(project, "files"));
  const fixtures = readdirSync("test/fixtures/formats").sort();
  for (const extension of [".pdf", ".docx", ".py"]) {
    const fixture = fixtures.find((file) => file.endsWith(extension));
    copyFileSync(`test/fixtures/formats/${fixture}`, join(project, `files/sample${extension}`));
  }
  return project;
}

/** `runtime` is the command that runs a script. */
function use(project: string, runtime = [process.execPath], options: SpawnSyncOptions = {}): void {
  const [program = "", ...flags] = runtime;
  const start = (args: string[], input?: string): string =>
    run(project, program, [...flags, ...args], { ...options, input, timeout: MAX_SCRIPT_MS });
  for (const script of ["import.mjs", "require.cjs"]) start([script]);
  assert.equal(start(["isolation.mjs"]), "isolated\n");
  const lines = start([COMMAND, "load", "files"]);
  for (const name of ["sample.pdf", "sample.docx", "sample.py"])
    assert.ok(lines.includes(`"file_name":"${name}"`), name);
  assert.equal(start([COMMAND, "convert", "-", "--file-type", "html"], "<h1>Locks</h1>"), "# Locks\n");
}

function megabytesIn(folder: string): number {
  const sizes = readdirSync(folder, { recursive: true, encoding: "utf8" }).map(
    (path) => lstatSync(join(folder, path)).size,
  );
  return sizes.reduce((sum, size) => sum + size, 0) / 1e6;
}

function checkMainUses(tarball: string): string {
  const project = newProject("npm");
  step("install from the tarball", () => {
    run(project, "npm", [...INSTALL, tarball]);
    const megabytes = megabytesIn(join(project, "node_modules"));
    assert.ok(megabytes < MAX_INSTALL_MB, `the install takes ${megabytes} MB`);
    assert.doesNotMatch(readFileSync(join(project, "package-lock.json"), "utf8"), /hasInstallScript/);
    return `${megabytes.toFixed(1)} MB`;
  });
  step("import, require, workers and the command", () => {
    use(project);
    assert.match(run(project, join(project, "node_modules/.bin/docsluice"), ["--version"]), /^\d+\.\d+\.\d+/);
  });
  step("tsx in a CommonJS project", () => void run(project, tool("tsx"), ["commonjs/script.ts"]));
  step("a read-only working and home folder", () => {
    const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
    chmodSync(project, 0o555);
    try {
      use(project, [process.execPath], { ...user, env: { HOME: project, TMPDIR: project } });
    } finally {
      chmodSync(project, 0o755);
    }
  });
  step("strict TypeScript without skipLibCheck", () => {
    const types = ["--types", "node", "--typeRoots", resolve("node_modules/@types")];
    run(project, tool("tsc"), [
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      ...types,
      "typed.mts",
    ]);
  });
  step("an esbuild bundle", () => {
    const bundle = ["bundled.mjs", "--bundle", "--platform=node", "--format=esm"];
    run(project, tool("esbuild"), [...bundle, "--external:docsluice", "--outfile=out/app.mjs"]);
    assert.equal(run(project, process.execPath, ["out/app.mjs"]), "loaded\n".repeat(3));
    // Without the setting, each file that was left behind must name it.
    const apart = join(scratch, "apart/app.mjs");
    run(project, tool("esbuild"), [...bundle, `--outfile=${apart}`]);
    const messages = run(project, process.execPath, [apart]).trimEnd().split("\n");
    assert.equal(messages.length, 3);
    for (const message of messages) assert.match(message, /MISSING_DEPENDENCY.*external: \["docsluice"\]/);
  });
  return project;
}

/** Their makers publish both on npm. */
function checkOtherRuntimes(project: string): void {
  const folder = newProject("runtimes");
  const libc = process.platform === "linux" ? "-glibc" : "";
  const bun = `@oven/bun-${process.platform}-${process.arch.replace("arm64", "aarch64")}`;
  const deno = `@deno/${process.platform}-${process.arch}${libc}`;
  run(folder, "npm", [...INSTALL, `${bun}@1.5`, `${deno}@2.9`]);
  const caches = { DENO_DIR: join(folder, "deno"), BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0" };
  const runtimes = {
    Bun: [join(folder, "node_modules", bun, "bin/bun"), "--no-install"],
    Deno: [join(folder, "node_modules", deno, "deno"), "run", "--allow-all", "--no-lock"],
  };
  for (const [name, runtime] of Object.entries(runtimes)) step(name, () => use(project, runtime, { env: caches }));
}

function checkOtherUses(tarball: string, npmProject: string): void {
  step("install from a git URL", () => {
    const project = newProject("git");
    const started = Date.now();
    run(project, "npm", [...INSTALL, `git+${pathToFileURL(".").href}`]);
    const seconds = (Date.now() - started) / 1000;
    assert.ok(seconds < MAX_GIT_INSTALL_SECONDS, `it took ${seconds} s`);
    use(project);
  });
  step("pnpm's layout", () => {
    const project = newProject("pnpm");
    run(project, "npx", ["--yes", "pnpm@10", "add", tarball, "--config.hoist=false", "--config.update-notifier=false"]);
    use(project);
  });
  for (const version of [22, 24]) {
    step(`Node ${version}`, () => {
      const runtime = newProject(`node-${version}`);
      const name = `node-${process.platform}-${process.arch}`;
      run(runtime, "npm", [...INSTALL, `${name}@${version}`]);
      use(npmProject, [join(runtime, "node_modules", name, "bin/node")]);
    });
  }
  step("a Next.js route", () => {
    const project = join(newProject("next"), "next");
    writeFileSync(join(project, "package.json"), '{ "private": true }');
    run(project, "npm", [...INSTALL, tarball, "next@16", "react", "react-dom"]);
    run(project, "npx", ["next", "build"]);
    run(project, process.execPath, ["request.mjs"]);
  });
}

try {
  step("publint", () => void run(".", tool("publint"), ["--strict"]));
  run(".", "npm", ["pack", "--pack-destination", scratch]);
  const tarball = join(scratch, String(readdirSync(scratch)[0]));
  const project = checkMainUses(tarball);
  checkOtherRuntimes(project);
  if (process.argv.includes("--all")) checkOtherUses(tarball, project);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
