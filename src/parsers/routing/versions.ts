import { canonicalType, TEXT_TYPE } from "../../blob/mime.js";
import { FORMATS, formatNamed } from "../formats.js";

/** Raise it when files of unknown type come to be recognized, so that `sync` looks at those that it skipped. */
const DETECTION_VERSION = 2;

/**
 * Says how this release reads what `Context.parsedAs` heard of: the version of each format, and the format that
 * claims each type. It changes only if a file that was read so would now give other documents.
 */
export function describeVersions(parsedAs: readonly string[]): string {
  return parsedAs.map((name) => `${name}=${name.includes("/") ? claimOn(name) : versionOf(name)}`).join(" ");
}

const versionOf = (name: string): number | "" => formatNamed(name)?.version ?? "";

function claimOn(type: string): string | number {
  const canonical = canonicalType(type);
  const format = FORMATS.find(({ types }) => types.includes(type) || types.includes(canonical));
  // A type that nothing reads may have come from a misleading name, as go.mod's did.
  return format?.name ?? (TEXT_TYPE.test(type) ? "" : DETECTION_VERSION);
}
