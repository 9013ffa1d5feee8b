import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The command line, the workers and the examples are tested as they are shipped. */
export default function build() {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], {
    cwd: fileURLToPath(new URL("../..", import.meta.url)),
    stdio: "inherit",
  });
}
