import { spawnSync } from "node:child_process";

/** Where there are process groups, each worker leads one, which holds whatever its parsers start. */
export const HAS_PROCESS_GROUPS = process.platform !== "win32";

/** Ends a worker and the processes that it started. */
export function killTree(pid: number | undefined): void {
  if (pid === undefined) return;
  try {
    if (HAS_PROCESS_GROUPS) process.kill(-pid, "SIGKILL");
    else spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore", windowsHide: true });
  } catch {
    // They have all ended already.
  }
}
