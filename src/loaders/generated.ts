import { type Context, warning } from "../core/context.js";

const VENDORED_FOLDER =
  /(?:^|\/)(?:node_modules|bower_components|jspm_packages|vendor|vendored|third[_-]party|site-packages|__pycache__|\.?venv|\.yarn|Pods)\//;
/** Any other `NAME.lock` only guards a file, as that of a sync state does. */
const PACKAGE_MANAGER_LOCK =
  /(?:^|\/)(?:yarn|bun|deno|cargo|gemfile|gems|composer|poetry|pipfile|uv|pdm|pixi|conda|flake|devbox|mix|rebar|pubspec|podfile|berksfile|conan|renv|paket|shard|chart|gopkg|glide|buf|requirements(?:-\w+)?)\.lock$/i;
const LOCK_FILE =
  /(?:\.lockb|\.lockfile|[.-]lock\.(?:json|ya?ml|hcl)|(?:^|\/)(?:npm-shrinkwrap\.json|go(?:\.work)?\.sum|Package\.resolved))$/;
/** A bundler marks its output with a word, or with a hash of the content. */
const BUNDLE = /(?:[.-](?:min|bundle|chunk)|[.-](?=[a-f]*\d)(?=\d*[a-f])[\da-f]{8,32})\.(?:[cm]?js|css)$/;
const SOURCE_MAP = /\.(?:[cm]?[jt]s|css)\.map$/;
const KINDS = [VENDORED_FOLDER, PACKAGE_MANAGER_LOCK, LOCK_FILE, BUNDLE, SOURCE_MAP];

/** Whether a tool made or fetched it. A folder's path ends with `/`. */
export const isGenerated = (path: string): boolean => KINDS.some((kind) => kind.test(path));

/** The runs that have been told, by their signals. */
const warned = new WeakSet<object>();

export function warnOfGenerated(source: string, context: Context): void {
  const run = context.signal ?? context;
  if (warned.has(run)) return;
  warned.add(run);
  const detail =
    "looks generated or vendored, and there may be more. Set skipGenerated to leave out lock files, minified " +
    "bundles, source maps and folders such as node_modules, or set it to false to load them without this warning.";
  context.warn(warning("GENERATED_FILES", source, detail));
}
