import { canonicalType, UNKNOWN_TYPE } from "../../blob/mime.js";
import { FORMATS, formatNamed } from "../formats.js";

/** Raise it when files of unknown type come to be recognized, so that `sync` looks at those that it skipped. */
const DETECTION_VERSION = 1;

/**
 * Says how this release reads what `Context.parsedAs` heard of: the version of each format, and the format that
 * claims each type. It changes only if a file that was read so would now give other documents.
 */
export function describeVersions(parsedAs: readonly string[]): string {
  return parsedAs.map((name) => `${name}=${name.includes("/") ? claimOn(name) : versionOf(name)}`).join(" ");
}

const versionOf = (name: string): number | "" => formatNamed(name)?.version ?? "";

function claimOn(type: string): string | number {
  if (type === UNKNOWN_TYPE) return DETECTION_VERSION;
  const canonical = canonicalType(type);
  return FORMATS.find(({ types }) => types.includes(type) || types.includes(canonical))?.name ?? "";
}
