import { type Flag, isRecord, type Rule, rule } from "../options.js";

export function headersRule(flag?: Partial<Flag>): Rule {
  return rule.custom("header names, each with one line of text", areHeaders, flag);
}

export function lowerCased(headers: Record<string, string> = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}

function areHeaders(value: unknown): boolean {
  // A Headers or a Map has no entries of its own, and would pass for no headers at all.
  if (!isRecord(value) || Symbol.iterator in value) return false;
  return Object.entries(value).every(
    ([name, text]) =>
      /^[\w!#$%&'*+.^`|~-]+$/.test(name) && typeof text === "string" && /^[\t -~\x80-\xFF]*$/.test(text),
  );
}

/** A server's words without the secrets that it was sent. What is very short is none, and would match anywhere. */
export function hideSecrets(text: string, secrets: (string | null | undefined)[], mark = "[secret]"): string {
  const long = secrets.filter((secret): secret is string => (secret?.length ?? 0) > 3);
  return long
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((rest, secret) => rest.replaceAll(secret, mark), text);
}
