import { invalidOption } from "../../core/options.js";
import type { TextSource } from "./source.js";

/** Our name for a Unicode encoding. "utf-16" and "utf-32" leave the byte order open. */
function unicodeName(label: string): string | undefined {
  const key = label.replace(/[^a-z\d]/g, "");
  if (/^(?:utf8(?:sig|bom|mb[34])?|cp65001)$/.test(key)) return "utf-8";
  const [, form, order = ""] = /^(utf16|utf32|ucs2|ucs4|unicode)(le|be)?$/.exec(key) ?? [];
  return form && `utf-${form === "utf32" || form === "ucs4" ? 32 : 16}${order}`;
}

/** What a browser takes a label for: "iso-8859-1" and "us-ascii" mean windows-1252, and "gb2312" means GB18030. */
function browserName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding.replace(/^x-|-i$/g, "").replace("gbk", "gb18030");
  } catch {
    return undefined;
  }
}

async function firstKnown(names: (string | undefined)[]): Promise<string | undefined> {
  const { isLegacyEncoding } = await import("./legacy.js");
  return names.find((name) => name !== undefined && isLegacyEncoding(name));
}

/** The encoding that the `encoding` option names. The caller's word is taken to the letter. */
export async function encodingOfOption(option: string): Promise<string> {
  const label = option.trim().toLowerCase();
  const name = unicodeName(label) ?? (await firstKnown([label, browserName(label)]));
  if (name) return name;
  throw invalidOption(
    `Unknown encoding "${option}". Give a name such as "utf-8", "utf-16le", "windows-1252" or "shift_jis", or leave it out to have it detected.`,
  );
}

/** The encoding that a file or a server means by a label, if we know it. */
export async function encodingOfClaim(claim: string): Promise<string | undefined> {
  const label = claim.trim().toLowerCase();
  return unicodeName(label) ?? (await firstKnown([browserName(label), label]));
}

/** The charset in the content type that a blob's store gave, at once or with the first bytes. */
export function charsetOf({ init }: TextSource): string | undefined {
  const contentType = init.contentType ?? init.learned?.contentType;
  return /;\s*charset\s*=\s*["']?([^\s"';,]+)/i.exec(contentType ?? "")?.[1];
}
