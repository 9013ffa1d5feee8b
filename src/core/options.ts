import { DocsluiceError } from "./errors.js";
import { didYouMean } from "./suggest.js";

/** What one option accepts. The same rules check a call and give the command line its flags and help. */
export interface Rule {
  expected: string;
  accepts(value: unknown): boolean;
  /** The options inside a group, such as `csv`. */
  group?: Record<string, Rule>;
  /** Values that stand in place of the group's options, such as `true` or an engine for `ocr`. */
  skipsGroup?(value: unknown): boolean;
  flag?: Flag;
}

export interface Flag {
  /** Its name, where that is not the option's in kebab case. */
  name?: string;
  help: string;
  /** The value's name in the help. A flag without one is a switch. */
  placeholder?: string;
  /** The option's value, from each time that the flag was given. */
  read?(texts: string[]): unknown;
}

export type Rules<Options> = Record<keyof Options, Rule>;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function hasMethod(value: unknown, name: string): boolean {
  return isRecord(value) && typeof value[name] === "function";
}

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const lastText = (texts: string[]): string | undefined => texts.at(-1);
const lastNumber = (texts: string[]): unknown => {
  const text = texts.at(-1) ?? "";
  return text.trim() === "" || Number.isNaN(Number(text)) ? text : Number(text);
};

function define(expected: string, accepts: Rule["accepts"], flag: Partial<Flag> = {}): Rule {
  return { expected, accepts, flag: flag.help === undefined ? undefined : { ...flag, help: flag.help } };
}

/** Makers of rules. An option that is given `help` also gets a flag. */
export const rule = {
  custom: define,
  boolean: (help?: string): Rule => define("true or false", (value) => typeof value === "boolean", { help }),
  string: (help?: string, placeholder = "TEXT"): Rule =>
    define("a string that is not empty", isText, { help, placeholder, read: lastText }),
  strings: (help?: string, placeholder = "TEXT"): Rule =>
    define("a string or an array of strings", (value) => [value].flat().every(isText), {
      help,
      placeholder,
      read: (texts) => texts,
    }),
  /** Like `strings`, and the flag also takes a list with commas. */
  names: (help?: string): Rule =>
    define("a string or an array of strings", (value) => [value].flat().every(isText), {
      help,
      placeholder: "A,B",
      read: (texts) => texts.flatMap((text) => text.split(",").map((name) => name.trim())),
    }),
  integer: (least: number, help?: string): Rule =>
    define(
      `a whole number of ${least} or more`,
      (value) => (Number.isSafeInteger(value) || value === Infinity) && (value as number) >= least,
      { help, placeholder: "N", read: lastNumber },
    ),
  positive: (help?: string): Rule =>
    define("a number above 0", (value) => Number.isFinite(value) && (value as number) > 0, {
      help,
      placeholder: "N",
      read: lastNumber,
    }),
  oneOf: (values: readonly string[], help?: string): Rule =>
    define(`one of ${values.map((value) => `"${value}"`).join(", ")}`, (value) => values.includes(value as string), {
      help,
      placeholder: values.join("|"),
      read: lastText,
    }),
  function: (): Rule => define("a function", (value) => typeof value === "function"),
  object: (): Rule => define("an object", isRecord),
  signal: (): Rule => define("an AbortSignal", (value) => hasMethod(value, "throwIfAborted")),
  group: (group: Record<string, Rule>): Rule => ({ expected: "an object of options", accepts: isRecord, group }),
};

export function invalidOption(detail: string): DocsluiceError {
  return new DocsluiceError("INVALID_OPTION", detail);
}

/** Throws `INVALID_OPTION` for an unknown option or a wrong value. `undefined` counts as not given. */
export function checkOptions(options: unknown, rules: Record<string, Rule>, prefix = ""): void {
  if (!isRecord(options)) throw invalidOption(`Options must be an object, not ${describe(options)}.`);
  for (const name of Object.keys(options)) {
    const value = options[name];
    if (value === undefined) continue;
    const known = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!known) {
      const guess = didYouMean(name, pathsOf(rules), (path) => `"${prefix}${path}"`);
      throw invalidOption(
        `Unknown option "${prefix}${name}". The options are: ${Object.keys(rules).join(", ")}.${guess}`,
      );
    }
    if (!known.accepts(value)) {
      throw invalidOption(`Option "${prefix}${name}" must be ${known.expected}, not ${describe(value)}.`);
    }
    if (known.group && !known.skipsGroup?.(value)) checkOptions(value, known.group, `${prefix}${name}.`);
  }
}

/** The options' names, and those inside their groups, as `csv.delimiter`. */
function pathsOf(rules: Record<string, Rule>): string[] {
  return Object.entries(rules).flatMap(([name, { group = {} }]) => [
    name,
    ...pathsOf(group).map((inner) => `${name}.${inner}`),
  ]);
}

/** The given options that `rules` cover. */
export function pickOptions<Options extends object>(options: NoInfer<Options>, rules: Rules<Options>): Options {
  const picked: Partial<Options> = {};
  for (const name of Object.keys(options) as (keyof Options)[])
    if (options[name] !== undefined && Object.hasOwn(rules, name)) picked[name] = options[name];
  return picked as Options;
}

// A string or an object may hold a secret, so only its kind is shown.
function describe(value: unknown): string {
  if (value === null || typeof value === "number" || typeof value === "boolean") return String(value);
  if (typeof value === "string") return value === "" ? "an empty string" : "the string given";
  return `the ${Array.isArray(value) ? "array" : typeof value} given`;
}

export function isPlainData(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "function";
  if (value instanceof Uint8Array || value instanceof RegExp) return true;
  const isPlain = Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value));
  return isPlain && Object.values(value).every(isPlainData);
}
