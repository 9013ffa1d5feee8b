import { type Rules, rule } from "../core/options.js";

/** Which files of a folder are loaded. They mean the same for every store. */
export interface SelectionOptions {
  /** Patterns for the path below the folder, of which one must match. */
  glob?: string | string[];
  /** Patterns for files and folders to leave out. One without a `/` matches a name at any depth. */
  exclude?: string | string[];
  /** Extensions to load. Case and the dot make no difference. */
  extensions?: string | string[];
  /** Whether to look in subfolders. Default: true. */
  recursive?: boolean;
  /** Whether to load names that start with `.` or `~$`. Default: false. */
  hidden?: boolean;
  /** Whether to leave out what .gitignore files do. Default: false. */
  gitignore?: boolean;
  /** Whether to leave out lock files, minified bundles, source maps and vendored folders. Unless set, one warning tells of them. */
  skipGenerated?: boolean;
  /** Whether finding no file is fine. Default: false. */
  allowEmpty?: boolean;
}

export const SELECTION_RULES: Rules<SelectionOptions> = {
  glob: rule.strings("load only paths that match; may be repeated", "PATTERN"),
  exclude: rule.strings("leave out files and folders that match; may be repeated", "PATTERN"),
  extensions: rule.names("load only these extensions"),
  recursive: rule.boolean("look in subfolders (on)"),
  hidden: rule.boolean("load names that start with . or ~$"),
  gitignore: rule.boolean("leave out what .gitignore files do"),
  skipGenerated: rule.boolean("leave out lock files, bundles, source maps and vendored folders"),
  allowEmpty: rule.boolean("finding no file is not an error"),
};
