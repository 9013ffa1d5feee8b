/** A word shorter than this is part of too many names to point at one. */
const MIN_PART_LENGTH = 3;
/** One slip is forgiven for each this many letters. */
const LETTERS_PER_SLIP = 4;
const MAX_SUGGESTIONS = 3;

const lettersOf = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** ` Did you mean X?` with the names that are nearest to a mistyped one, or `""` if none is near. */
export function didYouMean(typed: string, names: string[], show = (name: string) => `"${name}"`): string {
  const scores = names.map((name) => remoteness(lettersOf(typed), name));
  const best = Math.min(...scores);
  const nearest = names.filter((_, at) => scores[at] === best).slice(0, MAX_SUGGESTIONS);
  return best === Infinity ? "" : ` Did you mean ${nearest.map(show).join(" or ")}?`;
}

/** The kinds of likeness, from the nearest. Each slip adds 1. */
const RANK = { respelled: 0, outsideItsGroup: 0.5, sameStart: 1.5, slipOutsideItsGroup: 1 };

function remoteness(typed: string, name: string): number {
  const whole = lettersOf(name);
  const inGroup = lettersOf(name.replace(/^[^.-]*[.-]/, ""));
  if (typed === whole) return RANK.respelled;
  if (typed === inGroup) return RANK.outsideItsGroup;
  if (Math.min(typed.length, whole.length) < MIN_PART_LENGTH) return Infinity;
  const forgiven = Math.max(1, Math.floor(typed.length / LETTERS_PER_SLIP));
  return Math.min(
    slipsBetween(typed, whole, forgiven),
    slipsBetween(typed, inGroup, forgiven) + RANK.slipOutsideItsGroup,
    whole.startsWith(typed) || typed.startsWith(whole) ? RANK.sameStart : Infinity,
  );
}

/** How many letters must be added, dropped, changed or swapped, if that is `most` or fewer. */
function slipsBetween(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return Infinity;
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      row.push(Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]), swapped));
    }
  }
  return at(a.length, b.length) > most ? Infinity : at(a.length, b.length);
}
