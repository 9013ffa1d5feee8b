import { cleanText } from "../../core/text.js";
import { decodePath } from "../remote/address.js";

/** The last part of a name that a client chose, which must never be taken for a path or a URI. */
export function fileNameOf(name: unknown): string | undefined {
  const last = typeof name === "string" ? cleanText(name).split(/[/\\]/).at(-1)?.trim() : undefined;
  return last === undefined || /^\.{0,2}$/.test(last) ? undefined : last;
}

/** The name in a Content-Disposition header. `filename*` is the exact one, and `filename` its stand-in in ASCII. */
export function dispositionName(header: string | null | undefined): string | undefined {
  const exact = /\bfilename\*\s*=\s*"?(?:[\w-]*'[\w-]*')?([^;"]*)/i.exec(header ?? "")?.[1];
  if (exact) return fileNameOf(decodePath(exact));
  const [, quoted, bare] = /\bfilename\s*=\s*(?:"((?:\\"|[^"])*)"|([^;]*))/i.exec(header ?? "") ?? [];
  return fileNameOf(quoted?.replaceAll('\\"', '"') ?? bare);
}
