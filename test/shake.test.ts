import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
// Workers run the built files.
import { Blob, DocsluiceError, GenericLoader } from "../dist/index.js";

/** The full run: SHAKE_CASES=10000 npx vitest run test/shake.test.ts. SEED picks other cases, and SHAKE_FILES the fixtures. */
const CASES = Number(process.env.SHAKE_CASES ?? 600);
const FOLDER = new URL("fixtures/formats/", import.meta.url);
const fixtures = readdirSync(FOLDER, { withFileTypes: true })
  .filter((entry) => entry.isFile() && new RegExp(process.env.SHAKE_FILES ?? "").test(entry.name))
  .map(({ name }) => ({ name, bytes: readFileSync(new URL(name, FOLDER)) }));

const share = fc.noBias(fc.integer({ min: 0, max: 999_999 })).map((value) => value / 1e6);
const damages = fc.record({
  cut: fc.option(share, { freq: 2 }),
  flips: fc.array(fc.tuple(share, fc.integer({ min: 1, max: 255 })), { minLength: 1, maxLength: 8 }),
  /** Damage to compressed bytes stops at a checksum, so half of it is done to what is inside. */
  member: fc.option(share, { freq: 2 }),
});
type Damage = typeof damages extends fc.Arbitrary<infer Value> ? Value : never;

function damage(original: Uint8Array, { cut, flips, member }: Damage): Uint8Array {
  const inside = { cut, flips, member: null };
  if (member !== null && original[0] === 0x1f) return gzipSync(damage(gunzipSync(original), inside));
  if (member !== null && original[0] === 0x50 && original[1] === 0x4b) {
    const members = unzipSync(original);
    const name = Object.keys(members).at(member * Object.keys(members).length)!;
    return zipSync({ ...members, [name]: damage(members[name]!, inside) });
  }
  if (cut !== null) return original.subarray(0, cut * original.length);
  const bytes = Uint8Array.from(original);
  for (const [place, mask] of flips) bytes[Math.floor(place * bytes.length)]! ^= mask;
  return bytes;
}

/** The pipeline wraps whatever a parser throws, so a slip in one shows as a cause that nobody explained. */
function isFault(error: DocsluiceError) {
  return (
    !(error instanceof DocsluiceError) ||
    ["TIMEOUT", "CRASHED"].includes(error.code) ||
    /maxMemoryMb|could not be parsed:|Cannot read propert|is not a function|call stack/.test(error.message)
  );
}

test(`${CASES} damaged files each end in documents or a clear error`, { timeout: CASES * 500 }, async () => {
  async function* yieldBlobs() {
    for (const [number, how] of fc.sample(damages, CASES).entries()) {
      const { name, bytes } = fixtures[number % fixtures.length]!;
      yield Blob.fromData(damage(bytes, how), { source: `${number}/${name}` });
    }
  }
  const errors: DocsluiceError[] = [];
  let files = 0;
  const loader = GenericLoader.from(
    { yieldBlobs },
    {
      timeoutMs: 30_000,
      maxMemoryMb: 1500,
      onError: (error) => errors.push(error),
      onWarning() {},
      onProgress: () => files++,
    },
  );
  let documents = 0;
  for await (const _ of loader) documents++;
  expect(errors.filter(isFault).map((error) => `${error.code} ${error.message}`)).toEqual([]);
  expect(files).toBe(CASES);
  // Both outcomes occur, so the damage is neither too light nor too heavy to reach the parsers.
  expect(Math.min(documents, errors.length)).toBeGreaterThan(CASES / 20);
});
