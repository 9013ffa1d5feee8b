import { typeOfBareStream } from "../../blob/office-signature.js";
import type { Storage } from "./compound-file.js";

/** The streams that say what a compound file is. Those of embedded files lie deeper. */
const MARKERS: readonly [type: string, streams: string[]][] = [
  ["application/msword", ["WordDocument"]],
  ["application/vnd.ms-excel", ["Workbook", "Book"]],
  ["application/vnd.ms-powerpoint", ["PowerPoint Document"]],
  ["application/vnd.ms-outlook", ["__properties_version1.0", "__nameid_version1.0", "__substg1.0_0037001F"]],
];

export const typeOfCompoundFile = (root: Storage): string | undefined =>
  MARKERS.find(([, streams]) => streams.some((name) => root.has(name)))?.[0];

/** A modern Office file under a password is a compound file too. */
export const isEncryptedPackage = (root: Storage): boolean => root.has("EncryptedPackage");

/** Early versions, and some generators, write the main stream alone. This gives it the storage that it lacks. */
export function bareStream(bytes: Buffer): Storage | undefined {
  const type = typeOfBareStream(bytes);
  const name = MARKERS.find(([marked]) => marked === type)?.[1][0];
  if (!name) return undefined;
  const has = (wanted: string): boolean => wanted === name;
  return {
    name: "",
    names: [name],
    has,
    stream: (wanted) => (has(wanted) ? bytes : undefined),
    storage: () => undefined,
  };
}
