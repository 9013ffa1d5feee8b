import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { copyGrammars } from "./grammars.js";
import { joinEagerModules } from "./join-eager-modules.js";

const inPackage = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

rmSync(inPackage("dist"), { recursive: true, force: true });
execFileSync(process.execPath, [inPackage("node_modules/typescript/bin/tsc"), "-p", inPackage("")], {
  stdio: "inherit",
});
// The page that inspect writes searches with this module, which is about to be joined to the others.
copyFileSync(inPackage("dist/model/quotes.js"), inPackage("dist/viewer/quotes.browser.js"));
await joinEagerModules(inPackage("dist"));
chmodSync(inPackage("dist/cli/main.js"), 0o755);
await copyGrammars();
