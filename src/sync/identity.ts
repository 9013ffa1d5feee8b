import { dirname, isAbsolute, join, sep } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { absolutePath } from "../blob/absolute-path.js";
import { type Blob, toLocalPath } from "../blob/blob.js";
import { DocsluiceError } from "../core/errors.js";
import type { BlobLoader } from "../loaders/blob-loader.js";
import { FileSystemBlobLoader } from "../loaders/file-system.js";
import { schemeOf } from "../loaders/uri.js";
import type { Plan } from "../pipeline/plan.js";
import { canonicalLocation, placeHolding, rootOf, withoutEndSlash } from "./places.js";
import { STATE_FORMAT, STATE_VERSION, type StateHeader, type SyncState } from "./store.js";

/** Between the locations of a list, each of which is an absolute path or a URI. A name may hold a comma too. */
const BETWEEN_LOCATIONS = /, (?=[/\\]|[a-z]:\\|[a-z][a-z\d+.-]+:\/\/)/i;
const SHARD = /, shard \d+\/\d+$/;

export const locationsOf = ({ location = "a custom BlobLoader" }: BlobLoader): string[] =>
  location.split(BETWEEN_LOCATIONS);

/** A root as the state first knew it: its place, and the path that its files show. */
interface Spelling {
  root: string;
  path: string;
}

/** Gives the files of this run the names under which the state knows them. */
export class Aliases {
  readonly #spellings: Map<string, Spelling>;
  readonly #moves: Map<string, string>;
  readonly #formerRoots: Set<string>;

  constructor(spellings: Map<string, Spelling>, moves: StateHeader["moves"] = {}) {
    this.#spellings = spellings;
    this.#moves = new Map(Object.entries(moves));
    this.#formerRoots = new Set(this.#moves.values());
  }

  get isEmpty(): boolean {
    return this.#spellings.size + this.#moves.size === 0;
  }

  /** Under another spelling, the blob takes the first one. After a move it keeps its own, and only its key is old. */
  of(blob: Blob): { blob: Blob; key: string } {
    const respelled = this.#respell(blob.source);
    return { blob: respelled ? blob.with(respelled) : blob, key: this.keyOf(blob.source) };
  }

  keyOf(given: string): string {
    const source = this.#respell(given)?.source ?? given;
    const root = placeHolding(source, this.#moves);
    if (root !== undefined) return this.#moves.get(root) + source.slice(root.length);
    // What has come to lie where a moved root was must not take its keys.
    return placeHolding(source, this.#formerRoots) === undefined ? source : `\0${source}`;
  }

  #respell(source: string): { source: string; path: string } | undefined {
    const root = placeHolding(source, this.#spellings);
    if (root === undefined) return undefined;
    const first = this.#spellings.get(root) as Spelling;
    const rest = source.slice(root.length);
    return { source: first.root + rest, path: rest ? join(first.path, rest) : first.path };
  }
}

/**
 * Makes sure that the state belongs to the plan's source, and claims a new one for it. A list of files or URLs gains
 * and loses members as a folder does, so one that stays makes it the same list.
 */
export async function claim(
  state: SyncState,
  { blobs, options: { shard } }: Plan,
  { movedFrom, out }: { movedFrom?: string; out?: string },
): Promise<Aliases> {
  const refuse = (detail: string): DocsluiceError =>
    new DocsluiceError("INVALID_OPTION", detail, { source: state.name });
  const ending = shard ? `, shard ${shard.index}/${shard.count}` : "";
  const current = locationsOf(blobs);
  // A state that holds nothing yet, as after a mistyped path, belongs to nobody.
  const before = state.files.size > 0 ? state.header : undefined;
  const recorded = new Set(before?.source.replace(SHARD, "").split(BETWEEN_LOCATIONS));
  const firstSpellings = matchLocations(current, recorded);
  let moves = before?.moves;

  if (before && before.out !== out) {
    const use = before.out === undefined ? "sync" : `submit load --out ${before.out}`;
    throw refuse(`the state was made for ${use}. Give each use its own state.`);
  }
  const left = before && movedFrom && findLocation(movedFrom, recorded);
  const arrivals = current.filter((location) => !firstSpellings.has(location));
  const hasMoved = Boolean(left) && ![...firstSpellings.values()].includes(left as string);
  if (left && hasMoved) {
    if (arrivals.length !== 1) throw refuse(`"movedFrom" needs one new source in the place of ${left}.`);
    moves = withMove(moves, left, arrivals[0] as string, state);
  }
  if (before && ((SHARD.exec(before.source)?.[0] ?? "") !== ending || !(hasMoved || firstSpellings.size > 0))) {
    const mayMove =
      out === undefined ? ' If this one has only moved, name its old place in "movedFrom" (--moved-from).' : "";
    throw refuse(
      `the sync state was made for another source (${before.source}), not for ${current.join(", ")}${ending}. Give each source its own state.${mayMove}`,
    );
  }

  const paths: Record<string, string> = {};
  const spellings = new Map<string, Spelling>();
  for (const { location, path } of localLoaders(blobs)) {
    const first = firstSpellings.get(location);
    const firstPath = first !== undefined && before?.paths ? (before.paths[first] ?? first) : path;
    const known = first ?? location;
    if (firstPath !== known) paths[known] = firstPath;
    if (known !== location || firstPath !== path) spellings.set(rootOf(location), spellingOf(known, firstPath));
  }
  const source = current.map((location) => firstSpellings.get(location) ?? location).join(", ") + ending;
  const header: StateHeader = { ...before, format: STATE_FORMAT, version: STATE_VERSION, source, paths };
  Object.assign(header, moves && { moves }, out && { out });
  if (!isDeepStrictEqual(header, state.header)) await state.setHeader(header);
  return new Aliases(spellings, moves);
}

/** For each location that the state knows, how it is written there. */
function matchLocations(current: string[], recorded: Set<string>): Map<string, string> {
  const matches = new Map(current.filter((location) => recorded.has(location)).map((location) => [location, location]));
  const others = [...recorded].filter((location) => !matches.has(location));
  const unmatched = new Map(others.map((location) => [canonicalLocation(location), location]));
  for (const location of current) {
    if (unmatched.size === 0 || matches.has(location)) continue;
    const canonical = canonicalLocation(location);
    if (unmatched.has(canonical)) matches.set(location, unmatched.get(canonical) as string);
    unmatched.delete(canonical);
  }
  return matches;
}

/** A custom loader's location need not be a path or a URI. */
function findLocation(given: string, recorded: Set<string>): string | undefined {
  if (recorded.has(given)) return given;
  const wanted = canonicalLocation(schemeOf(given) === "file" ? absolutePath(toLocalPath(given)) : given);
  return [...recorded].find((location) => [canonicalLocation(location), rootOf(location)].includes(wanted));
}

function withMove(
  moves: StateHeader["moves"] = {},
  from: string,
  to: string,
  state: SyncState,
): Record<string, string> {
  const holdsFiles = (place: string): boolean => {
    const places = new Set([withoutEndSlash(place)]);
    return place in moves || [...state.files.keys()].some((key) => placeHolding(key, places) !== undefined);
  };
  const [fromRoot, toRoot] = [rootOf(from, holdsFiles), rootOf(to)];
  const { [fromRoot]: keyRoot = fromRoot, ...others } = moves;
  return keyRoot === toRoot ? others : { ...others, [toRoot]: keyRoot };
}

function localLoaders(loader: BlobLoader & { loaders?: unknown }): FileSystemBlobLoader[] {
  if (loader instanceof FileSystemBlobLoader) return [loader];
  return Array.isArray(loader.loaders) ? loader.loaders.filter((each) => each instanceof FileSystemBlobLoader) : [];
}

/** `path` is `location` as it was given, so it loses as many names as the glob has. */
function spellingOf(location: string, path: string): Spelling {
  const root = rootOf(location);
  const globNames = isAbsolute(location) ? withoutEndSlash(location).slice(root.length).split(sep).slice(1) : [];
  return { root, path: globNames.reduce((folder) => dirname(folder), path) };
}
