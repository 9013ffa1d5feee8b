import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { copyGrammars } from "./grammars.js";
import { joinEagerModules } from "./join-eager-modules.js";

const inPackage = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

rmSync(inPackage("dist"), { recursive: true, force: true });
execFileSync(process.execPath, [inPackage("node_modules/typescript/bin/tsc"), "-p", inPackage("")], {
  stdio: "inherit",
});
await joinEagerModules(inPackage("dist"));
chmodSync(inPackage("dist/cli/main.js"), 0o755);
await copyGrammars();
