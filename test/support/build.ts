import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The command line, the workers and the examples are tested as they are shipped. */
export default function build() {
  // Tests that import only from src need no build.
  if (process.env.SKIP_BUILD) return;
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], {
    cwd: fileURLToPath(new URL("../..", import.meta.url)),
    stdio: "inherit",
  });
}
