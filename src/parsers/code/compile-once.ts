import { cachedDataVersionTag, setFlagsFromString } from "node:v8";

/** TypeScript declares this only among the browser's types. */
declare const WebAssembly: { Module: new (bytes: Uint8Array) => object };

/** All three are on by default, and a module keeps the values that it was compiled under. */
const TIERING_FLAGS = ["wasm-dynamic-tiering", "wasm-tier-up", "wasm-lazy-compilation"];
/** V8 prints an error for a flag that it does not know, so only versions that have these are given them. */
const LAST_KNOWN_V8 = 13;

/**
 * Compiles a module that V8 will not optimize later. A grammar's lexer is one huge function: optimizing it takes
 * up to seconds and half a gigabyte on a thread that Node waits for before it exits.
 */
export function compileOnce(bytes: Uint8Array): object {
  const isTunedByUser = process.execArgv.some((flag) => /^--(?:no-?)?(?:wasm-(?!tiering-budget)|liftoff)/.test(flag));
  const flags = isTunedByUser || Number.parseInt(process.versions.v8, 10) > LAST_KNOWN_V8 ? [] : TIERING_FLAGS;
  const wereOn = flags.filter(turnOff);
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    for (const flag of wereOn.toReversed()) setFlagsFromString(`--${flag}`);
  }
}

/** Says whether the flag was on. A flag cannot be read, but the tag is a hash of them all. */
function turnOff(flag: string): boolean {
  const before = cachedDataVersionTag();
  setFlagsFromString(`--no-${flag}`);
  return cachedDataVersionTag() !== before;
}
