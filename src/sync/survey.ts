import { isAbsolute } from "node:path";
import { absolutePath } from "../blob/absolute-path.js";
import { type Context, emitWarning, warning } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { plural } from "../core/text.js";
import { isReport, type ListedFile, listFiles, type Report } from "../pipeline/listing.js";
import type { Plan } from "../pipeline/plan.js";
import { type Aliases, claim, locationsOf } from "./identity.js";
import { canonicalLocation, isFolderLike, placeHolding, rootOf, withoutEndSlash } from "./places.js";
import type { StateHeader, SyncEntry, SyncState } from "./store.js";
import { checkVanished } from "./vanished.js";

interface SurveyOptions {
  movedFrom?: string;
  /** Without it, a mass deletion only gives a warning. */
  maxDeleteShare?: number;
  /** Files and folders that the run writes, which may lie inside the source. */
  outputs?: string[];
  /** Where queued jobs write, if the state is theirs. */
  out?: string;
}

/** Compares one listing of a source with the state, and so finds what has gone. */
export class SourceSurvey {
  /** The plan, whose files have the names that the state knows. */
  readonly plan: Plan;
  /** The keys of the files that failed to load, in whole or in part. */
  readonly failedFiles = new Set<string>();
  /** The parts of the source that could not be listed. */
  readonly #failures: DocsluiceError[] = [];
  /** Keys are taken out as their files are listed, so what stays is what has gone. */
  readonly #unlisted: Set<string>;
  readonly #isFirstRun: boolean;
  #listed = 0;

  private constructor(
    plan: Plan,
    readonly state: SyncState,
    private readonly aliases: Aliases,
    readonly options: SurveyOptions,
  ) {
    const own = ownPlaces(plan, [...state.ownPaths, ...(options.outputs ?? [])]);
    this.plan = {
      ...plan,
      isOutput: (file) => own.isHolding(file.blob.source) || plan.isOutput?.(file) === true,
      knownAs: aliases.isEmpty ? undefined : (blob) => aliases.of(blob),
    };
    this.#unlisted = new Set(state.files.keys());
    this.#isFirstRun = state.files.size === 0;
  }

  static async open(plan: Plan, state: SyncState, options: SurveyOptions): Promise<SourceSurvey> {
    return new SourceSurvey(plan, state, await claim(state, plan, options), options);
  }

  get failedCount(): number {
    return this.failedFiles.size + this.#failures.length;
  }

  get #header(): StateHeader {
    return this.state.header as StateHeader;
  }

  get #round(): number {
    return this.#header.round ?? 1;
  }

  /** The files that `hasChanged` lets through. */
  async *list(context: Context, hasChanged: (file: ListedFile) => boolean): AsyncGenerator<ListedFile | Report> {
    const wanted = (file: ListedFile): boolean => {
      this.#listed++;
      this.#unlisted.delete(file.key);
      return hasChanged(file);
    };
    for await (const item of listFiles(this.plan, context, wanted)) {
      yield isReport(item) ? (inTurn) => item(this.#noticingFailure(inTurn)) : item;
    }
  }

  /** The field that says in a file's next entry when it came. */
  arrivalOf(key: string): Pick<SyncEntry, "added"> {
    const known = this.state.files.get(key);
    const added = known || this.#isFirstRun ? known?.added : this.#round;
    return added === undefined ? {} : { added };
  }

  /** For a file that was listed, and whose server then said that it is gone for good. */
  noteGone(key: string): void {
    if (this.state.files.has(key)) this.#unlisted.add(key);
  }

  /** The keys to delete, once the listing has ended. It throws if the source looks lost and not changed. */
  gone(): string[] {
    const { source } = this.#header;
    const { options, allowEmpty } = this.plan;
    const warn = options.onWarning ?? emitWarning;
    const gone = this.#outsideFailures([...this.#unlisted]);
    const held = this.#unlisted.size - gone.length;
    if (held > 0) {
      const detail = `part of the source could not be listed, so the documents of ${plural(held, "file")} there were kept.`;
      warn(warning("INCOMPLETE_LISTING", source, detail));
    }
    if (gone.length > 0 && this.#listed === 0 && !allowEmpty && !options.shard) {
      const detail = "has become empty, so nothing was deleted. If that is right, set allowEmpty.";
      throw new DocsluiceError("NO_MATCH", detail, { source });
    }
    checkVanished(this.state, new Set(gone), { round: this.#round, maxDeleteShare: this.options.maxDeleteShare, warn });
    return gone;
  }

  /** Once what has gone is deleted, the files that came count as known. */
  async finish(): Promise<void> {
    const round = this.#round;
    if ([...this.state.files.values()].some(({ added }) => added === round)) {
      await this.state.setHeader({ ...this.#header, round: round + 1 });
    }
  }

  #noticingFailure(context: Context): Context {
    return {
      ...context,
      fail: (error) => {
        this.#failures.push(error);
        context.fail(error);
      },
    };
  }

  /** None, unless each failure is known to hide only what lies under some place. */
  #outsideFailures(keys: string[]): string[] {
    if (keys.length === 0 || this.#failures.length === 0) return keys;
    const places = this.#failures.map((error) => this.#placeHiddenBy(error));
    if (places.includes(undefined)) return [];
    const hidden = new Set(places);
    // A key may end with the number of its source's repeat.
    return keys.filter((key) => placeHolding(key.replace(/\0\d+$/, ""), hidden) === undefined);
  }

  /** An error may also name a page of an API or a .gitignore, which says nothing of where the unlisted files are. */
  #placeHiddenBy({ source = "", cause }: DocsluiceError): string | undefined {
    const { syscall = "" } = (cause ?? {}) as NodeJS.ErrnoException;
    const members = locationsOf(this.plan.blobs).filter(isFolderLike).map(withoutEndSlash);
    const place = withoutEndSlash(source);
    if (members.includes(place)) return this.aliases.keyOf(rootOf(place));
    const key = this.aliases.keyOf(place);
    const roots = new Set(members.map((member) => rootOf(member)));
    if (["scandir", "stat"].includes(syscall) && placeHolding(place, roots) !== undefined) return key;
    const folder = new Set([key]);
    const holdsFiles = [...this.state.files.keys()].some((known) => known !== key && placeHolding(known, folder));
    return holdsFiles ? key : undefined;
  }
}

/** The run's own files, also as a listing would reach them through a link. */
function ownPlaces({ blobs }: Plan, paths: string[]): { isHolding(source: string): boolean } {
  const places = new Set(paths.map((path) => absolutePath(path)));
  const real = [...places].map(canonicalLocation);
  for (const root of locationsOf(blobs).filter((location) => isAbsolute(location))) {
    const [given, canonical] = [rootOf(root), canonicalLocation(rootOf(root))];
    for (const path of real) if (path.startsWith(canonical)) places.add(given + path.slice(canonical.length));
  }
  const starts = [...places];
  // The test of the start spares nearly every file the slower one.
  return { isHolding: (source) => starts.some((start) => source.startsWith(start)) && !!placeHolding(source, places) };
}
