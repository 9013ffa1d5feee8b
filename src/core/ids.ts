import { sha256 } from "./hash.js";

const POSITIONS = 2 ** 48;
const BYTES_IN_HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

/**
 * Gives the id of each position within `key`, as a version 8 UUID.
 * The position is added to the hash's last 48 bits, so a million rows cost one hash.
 * Users store these ids: the scheme must never change.
 */
export function idSequence(key: string): (position: number) => string {
  const hex = sha256(key);
  const variant = (8 + (Number.parseInt(hex.charAt(16), 16) & 3)).toString(16);
  const prefix = `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-${variant}${hex.slice(17, 20)}-`;
  const first = Number.parseInt(hex.slice(20, 32), 16);
  let [upper, start] = [-1, ""];
  return (position) => {
    const tail = first + position < POSITIONS ? first + position : (first + position) % POSITIONS;
    // All but the last two digits stay the same for 256 rows.
    if (Math.floor(tail / 256) !== upper) {
      upper = Math.floor(tail / 256);
      start = prefix + upper.toString(16).padStart(10, "0");
    }
    return start + BYTES_IN_HEX[tail - upper * 256];
  };
}

/** Whether an id has the shape of those that `idSequence` gives. */
export const isOwnId = (id: string): boolean =>
  /^[\da-f]{8}-[\da-f]{4}-8[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(id);
