import { existsSync } from "node:fs";
import { Blob } from "docsluice";
import { type Sample, samplesOf } from "../catalogues.js";
import type { Bench } from "../harness.js";

/** Debian's translations. Each installed package adds its own, so the figures vary a little by machine. */
const CATALOGUES = process.env.LOCALE_DIR ?? "/usr/share/locale";
/** Files of each size, for each language in each of its encodings. */
const FILES_EACH = 15;
const TARGETS = { ordinary: 95, "three-row": 90 };

export const tasks = {};

interface Outcome extends Sample {
  isExact: boolean;
  /** Whether it warned or failed. */
  spokeUp: boolean;
}

async function outcomeOf(sample: Sample): Promise<Outcome> {
  let warned = false;
  const warn = (): void => {
    warned = true;
  };
  const text = await Blob.fromData(sample.bytes)
    .text({ warn })
    .catch(() => undefined);
  return { ...sample, isExact: text === sample.text, spokeUp: warned || text === undefined };
}

const percent = (outcomes: Outcome[], test: (outcome: Outcome) => boolean): number =>
  (100 * outcomes.filter(test).length) / outcomes.length;

export async function run({ report }: Bench): Promise<void> {
  const all: Outcome[] = [];
  if (existsSync(CATALOGUES))
    for (const sample of samplesOf(CATALOGUES, FILES_EACH, true)) all.push(await outcomeOf(sample));
  if (all.length === 0) return console.log(`  Skipped: ${CATALOGUES} has no gettext catalogues. Set LOCALE_DIR.`);

  for (const [size, atLeast] of Object.entries(TARGETS)) {
    const outcomes = all.filter((outcome) => outcome.size === size);
    const encodings = [...new Set(outcomes.map((outcome) => outcome.encoding))];
    const weakest = encodings
      .map((name) => ({
        name,
        exact: percent(
          outcomes.filter((o) => o.encoding === name),
          (o) => o.isExact,
        ),
      }))
      .filter(({ exact }) => exact < atLeast)
      .map(({ name, exact }) => `${name} ${exact.toFixed(0)}%`);
    const detail = `${outcomes.length} files in ${encodings.length} encodings; below target: ${weakest.join(", ") || "none"}`;
    report({
      name: `${size} files decoded exactly`,
      value: percent(outcomes, (o) => o.isExact),
      unit: "%",
      atLeast,
      detail,
    });
    report({
      name: `${size} files wrong without a warning`,
      value: percent(outcomes, (o) => !o.isExact && !o.spokeUp),
      unit: "%",
    });
    report({
      name: `${size} files right but warned of`,
      value: percent(outcomes, (o) => o.isExact && o.spokeUp),
      unit: "%",
    });
  }
}
