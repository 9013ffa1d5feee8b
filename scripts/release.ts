/** Bumps the version by the conventional commits since the last tag, commits and tags. It publishes nothing. */
import { execFileSync, execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Bumper } from "conventional-recommended-bump";
import semver from "semver";

const { values } = parseArgs({ options: { "dry-run": { type: "boolean" } } });
// In `npm run release --dry-run`, npm takes the flag for itself and leaves it in the environment.
const isDryRun = values["dry-run"] || process.env.npm_config_dry_run === "true";
const git = (...args: string[]): string => execFileSync("git", args, { encoding: "utf8" }).trim();

async function release(): Promise<string> {
  const bump = await new Bumper()
    .loadPreset("conventionalcommits")
    .tag({ prefix: "v" })
    .bump((commits) => {
      if (commits.length === 0) return null;
      if (commits.some(({ notes }) => notes.length > 0)) return { level: 0, reason: "a breaking change" };
      return commits.some(({ type }) => type === "feat")
        ? { level: 1, reason: "a feature" }
        : { level: 2, reason: "no feature" };
    });
  if (!("releaseType" in bump)) return "Nothing has changed since the last tag.";

  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const next = semver.inc(version, bump.releaseType);
  if (!next) throw new Error(`package.json has no valid version: ${version}`);
  if (git("tag", "--list", `v${next}`)) return `The tag v${next} exists already, so nothing was done.`;
  const change = `${version} to ${next} (${bump.releaseType}: ${bump.reason})`;
  if (isDryRun) return `Would go from ${change}.`;
  // npm refuses a work tree with changes, and updates the lock file too.
  execSync(`npm version ${next} --ignore-scripts --message "chore: release %s"`, {
    stdio: ["ignore", "ignore", "inherit"],
  });
  return `Went from ${change}, and tagged v${next}. Push it with: git push --follow-tags`;
}

console.log(await release());
