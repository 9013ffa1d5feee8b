import { expect, test } from "vitest";
import { readFlags } from "../../src/cli/flags.js";
import { ESSENTIALS, helpFor } from "../../src/cli/help.js";
import { LOAD } from "../../src/cli/load.js";
import { COMMANDS } from "../../src/cli/program.js";
import { GenericLoader } from "../../src/index.js";

function guessOf(call: () => unknown) {
  try {
    call();
  } catch (error: any) {
    expect(error.code).toBe("INVALID_OPTION");
    return /Did you mean (.*)\?$/.exec(error.message)?.[1];
  }
  throw new Error("It was taken.");
}

test.each([
  [{ extension: "pdf" }, '"extensions"'],
  [{ time_out_ms: 5 }, '"timeoutMs"'],
  [{ timeout: 5 }, '"timeoutMs"'],
  [{ wrokers: 2 }, '"workers"'],
  [{ delimiter: ";" }, '"csv.delimiter"'],
  [{ csv: { delimeter: ";" } }, '"csv.delimiter"'],
  [{ banana: 1 }, undefined],
  [{ x: 1 }, undefined],
])("the option %j suggests %s", (options, guess) => {
  expect(guessOf(() => GenericLoader.from(".", options as any))).toBe(guess);
});

test.each([
  ["--chunksize=5", "--chunk-size"],
  ["--output", "--out"],
  ["--delimiter", "--csv-delimiter"],
  ["-ocr", "--ocr"],
  ["--no-recursiv", "--no-recursive"],
  ["--banana", undefined],
])("the flag %s suggests %s", (flag, guess) => {
  expect(guessOf(() => readFlags([flag], Object.assign({}, ...Object.values(LOAD.sections))))).toBe(guess);
});

test.each(Object.keys(COMMANDS))("the help of %s is short, and its flags and examples are real", async (name) => {
  const command = await COMMANDS[name]!.load();
  const shown = helpFor(name, command, false).match(/^ {2}--/gm)!;
  expect(shown.length).toBeLessThanOrEqual(14);
  if (!ESSENTIALS[name]) return;
  expect(shown).toHaveLength(ESSENTIALS[name].flags.length);
  for (const example of ESSENTIALS[name].examples) {
    readFlags(example.split(" "), Object.assign({}, ...Object.values(command.sections)));
  }
});
