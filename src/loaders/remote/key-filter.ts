import { asBuffer } from "../../blob/bytes.js";
import { IgnoreRules } from "../ignore-rules.js";
import type { Selection } from "../selection.js";
import { type Bucket, unless } from "./bucket.js";

interface Folder {
  /** A whole prefix of keys: empty, or ending with `/`. */
  key: string;
  rules?: IgnoreRules;
}

/** Selects among a flat list of keys just as a walk through their folders would. */
export class KeyFilter {
  /** The folders entered on the way to the last key. Keys come folder by folder, so each is entered once. */
  readonly #trail: Folder[] = [];

  constructor(
    private readonly bucket: Bucket,
    private readonly root: string,
    private readonly selection: Selection,
    private readonly gitignore: boolean,
  ) {}

  async includes(key: string): Promise<boolean> {
    if (!key.startsWith(this.root) || !this.selection.includes(this.#pathOf(key))) return false;
    const trail = this.#trail;
    while (trail.length > 1 && !key.startsWith(trail.at(-1)?.key ?? "")) trail.pop();
    let folder = trail.at(-1) ?? (await this.#enter(this.root, await this.#rulesAboveRoot()));
    for (let end = key.indexOf("/", folder.key.length); end !== -1; end = key.indexOf("/", end + 1)) {
      const inner = key.slice(0, end + 1);
      if (!this.#allows(inner, folder.rules)) return false;
      folder = await this.#enter(inner, folder.rules);
    }
    return !folder.rules?.ignores(key);
  }

  #allows(folder: string, rules: IgnoreRules | undefined): boolean {
    if (this.gitignore && (`/${folder}`.endsWith("/.git/") || rules?.ignores(folder))) return false;
    const path = this.#pathOf(folder);
    return path === "" || this.selection.enters(path.slice(0, -1));
  }

  /** Scripts that upload what `find .` prints make keys that begin with `./`, which is no hidden folder. */
  #pathOf(key: string): string {
    return key.slice(this.root.length).replace(/(?<=^|\/)\.\//g, "");
  }

  async #enter(key: string, outer: IgnoreRules | undefined): Promise<Folder> {
    const folder = { key, rules: this.gitignore ? await this.#withRulesOf(key, outer) : undefined };
    this.#trail.push(folder);
    return folder;
  }

  /** The file is asked for by name, since a listing by prefix may never come to it. */
  async #withRulesOf(folder: string, outer: IgnoreRules | undefined): Promise<IgnoreRules | undefined> {
    const file = this.bucket.blobOf({ key: `${folder}.gitignore` });
    const bytes = await unless("NOT_FOUND", file.bytes(this.bucket.context));
    return bytes ? new IgnoreRules(folder, asBuffer(bytes).toString(), outer) : outer;
  }

  /** Inside a repository, the .gitignore files of the folders above apply too. */
  async #rulesAboveRoot(): Promise<IgnoreRules | undefined> {
    if (!this.gitignore) return undefined;
    const above: string[] = [];
    let folder = this.root;
    while (!(await this.bucket.showsFolder(`${folder}.git/`))) {
      if (folder === "") return undefined;
      folder = folder.replace(/[^/]*\/$/, "");
      above.unshift(folder);
    }
    let rules: IgnoreRules | undefined;
    for (const outer of above) rules = await this.#withRulesOf(outer, rules);
    // A root that is itself ignored was asked for by name.
    return rules?.ignores(this.root) ? undefined : rules;
  }
}
