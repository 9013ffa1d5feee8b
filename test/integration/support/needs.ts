import { spawnSync } from "node:child_process";
import { RABBITMQ_SERVER } from "./broker.js";

export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

const PROBES = {
  ffmpeg: ["ffmpeg", "-version"],
  chromium: ["chromium", "--version"],
  "python3-onnx": [PYTHON, "-c", "import onnx"],
  "rabbitmq-server": ["test", "-x", RABBITMQ_SERVER],
};

/** Whether any of these Debian packages is missing. That is said in a line, and under CI it is a failure. */
export function lacks(...packages: (keyof typeof PROBES)[]) {
  const missing = packages.filter((name) => spawnSync(PROBES[name][0]!, PROBES[name].slice(1)).status !== 0);
  if (missing.length === 0) return false;
  const advice = `Run: apt-get install ${missing.join(" ")}`;
  if (process.env.CI) throw new Error(`These tests cannot run. ${advice}`);
  process.stderr.write(`Some tests are skipped. ${advice}\n`);
  return true;
}
