import { spawnSync } from "node:child_process";

/** Root reads and writes anything, unless it gives up these capabilities. */
const AS_ROOT = ["setpriv", "--bounding-set=-dac_override,-dac_read_search", "--inh-caps=-all"];

/** The words that run Node so that a file's mode binds it. */
export const BOUND_NODE = [...(process.getuid?.() === 0 ? AS_ROOT : []), process.execPath];

export const modesBind =
  process.platform !== "win32" && spawnSync(BOUND_NODE[0]!, [...BOUND_NODE.slice(1), "-v"]).status === 0;
