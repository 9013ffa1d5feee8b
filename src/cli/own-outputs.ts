import { fstatSync, statSync } from "node:fs";
import { sep } from "node:path";
import type { Blob } from "../blob/blob.js";
import { timesOf } from "../blob/file.js";
import { absoluteLocation } from "../jobs/destination.js";
import { schemeOf } from "../loaders/uri.js";
import type { Plan } from "../pipeline/plan.js";

export function localPaths(destinations: (string | undefined)[]): string[] {
  return destinations.flatMap((path) =>
    path !== undefined && schemeOf(path) === "file" ? absoluteLocation(path) : [],
  );
}

/** Tells the files that a command writes, which may lie among those that it reads. */
export function ownOutputs(destinations: (string | undefined)[]): Plan["isOutput"] {
  const paths = localPaths(destinations);
  const isStdout = stdoutFile();
  return ({ blob, named }) => {
    if (blob.init.local && isStdout?.(blob)) return true;
    const { source } = blob;
    // A destination is replaced only at the end, so one that is asked for by name can be read first.
    return !named && (destinations.includes(source) || paths.some((path) => (source + sep).startsWith(path + sep)));
  };
}

/** In `load . > out.jsonl`, reading out.jsonl would add to it until the disk is full. */
function stdoutFile(): ((blob: Blob) => boolean) | undefined {
  const stdout = fstatSync(process.stdout.fd, { bigint: true });
  if (!stdout.isFile() || stdout.ino === 0n) return undefined;
  const changedAtStart = Number(stdout.ctimeMs);
  return ({ source, version }) => {
    // The listing's times rule out nearly every file, which spares it a second stat.
    if (version && timesOf(version).changed < changedAtStart) return false;
    try {
      const { dev, ino } = statSync(source, { bigint: true });
      return dev === stdout.dev && ino === stdout.ino;
    } catch {
      // Its read will report why.
      return false;
    }
  };
}
