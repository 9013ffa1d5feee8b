import ignore, { type Ignore } from "ignore";

/** The .gitignore files that apply in one folder. As in git, the deepest one that has a say decides. */
export class IgnoreRules {
  readonly #folder: string;
  readonly #rules: Ignore;
  readonly #outer: IgnoreRules | undefined;

  /** `folder` holds the file. It is empty or ends with `/`, and every path tested starts with it. */
  constructor(folder: string, text: string, outer?: IgnoreRules) {
    this.#folder = folder;
    this.#rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
    this.#outer = outer;
  }

  /** A folder's path ends with `/`. */
  ignores(path: string): boolean {
    // A store's key may have "./" in it.
    const relative = path.slice(this.#folder.length).replace(/(?<=^|\/)\.\//g, "");
    if (relative === "") return false;
    const { ignored, unignored } = this.#rules.test(relative);
    return ignored || (!unignored && (this.#outer?.ignores(path) ?? false));
  }
}
