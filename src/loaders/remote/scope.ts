import { withSlashes } from "../selection.js";
import type { SelectionOptions } from "../selection-options.js";

/**
 * The least that a server must list below a folder so that no selected key is missed:
 * the keys that start with `prefix`, and if `shallow`, none from a folder below that.
 */
export function scopeOf(options: SelectionOptions, pattern?: string): { prefix: string; shallow: boolean } {
  const globs = [options.glob ?? []]
    .flat()
    .map((glob) => withSlashes(glob))
    .filter((glob) => !/^!(?!\()/.test(glob));
  // A key must match one glob of each group.
  const groups = [pattern === undefined ? [] : [pattern], globs].filter((group) => group.length > 0);
  const scopes = groups.map((group) => {
    const relative = group.map((glob) => glob.replace(/^(?:\.?\/)+/, "").replace(/\/$/, ""));
    const prefix = relative.map(fixedStart).reduce(commonStart);
    return { prefix, shallow: relative.every((glob) => !/\/|\*\*|!\(/.test(glob.slice(prefix.length))) };
  });
  const [narrowest = { prefix: "", shallow: false }] = scopes.sort((a, b) => b.prefix.length - a.prefix.length);
  return { ...narrowest, shallow: narrowest.shallow || options.recursive === false };
}

/** What comes before the first character that may have a meaning in a glob. */
function fixedStart(glob: string): string {
  // A bar may split the whole glob into alternatives.
  if (glob.includes("|")) return "";
  const fixed = glob.slice(0, glob.search(/[*?[{()\\"]|[@!+]\(|^!|$/));
  // A key may spell an accent either way.
  return commonStart(fixed.normalize("NFC"), fixed.normalize("NFD"));
}

function commonStart(first: string, second: string): string {
  let common = "";
  for (const character of first) {
    if (!second.startsWith(character, common.length)) break;
    common += character;
  }
  return common;
}
