import { type ParseArgsConfig, parseArgs } from "node:util";
import { codeOf, messageOf } from "../core/errors.js";
import { type Flag, invalidOption, type Rule } from "../core/options.js";
import { didYouMean } from "../core/suggest.js";

interface NamedFlag extends Flag {
  name: string;
  /** Where its value goes in the options, such as `["csv", "delimiter"]`. */
  path: string[];
  rule: Rule;
}

const HELP_COLUMN = 36;

const kebabCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** `csv.contentColumns` is `--csv-content-columns`. The limits' names say what they are, so they stand alone. */
export function listFlags(rules: Record<string, Rule>, parent: string[] = []): NamedFlag[] {
  return Object.entries(rules).flatMap(([key, rule]) => {
    const path = [...parent, key];
    const name = rule.flag?.name ?? (path[0] === "limits" ? path.slice(1) : path).map(kebabCase).join("-");
    return [...(rule.flag ? [{ ...rule.flag, name, path, rule }] : []), ...listFlags(rule.group ?? {}, path)];
  });
}

export function readFlags(
  args: string[],
  rules: Record<string, Rule>,
): { operands: string[]; options: Record<string, unknown>; help?: "essentials" | "all" } {
  const flags = listFlags(rules);
  const config: ParseArgsConfig["options"] = { help: { type: "boolean", short: "h" }, "help-all": { type: "boolean" } };
  for (const { name, read } of flags) config[name] = read ? { type: "string", multiple: true } : { type: "boolean" };
  const { values, positionals } = parse(args, config);

  const options: Record<string, unknown> = {};
  for (const { name, path, read, rule } of flags) {
    if (values[name] === undefined) continue;
    const value = read ? read(values[name] as string[]) : values[name];
    if (!rule.accepts(value)) throw invalidOption(`--${name} must be ${rule.expected}.`);
    let group = options;
    for (const key of path.slice(0, -1)) {
      if (group[key] === false) throw invalidOption(`--${name} contradicts --no-${key}.`);
      if (typeof group[key] !== "object") group[key] = {};
      group = group[key] as Record<string, unknown>;
    }
    group[path.at(-1) as string] = value;
  }
  return { operands: positionals, options, help: values["help-all"] ? "all" : values.help ? "essentials" : undefined };
}

function parse(
  args: string[],
  options: ParseArgsConfig["options"],
): { values: Record<string, unknown>; positionals: string[] } {
  try {
    return parseArgs({ args, options, allowPositionals: true, allowNegative: true });
  } catch (error) {
    if (codeOf(error) !== "ERR_PARSE_ARGS_UNKNOWN_OPTION") throw invalidOption(`${messageOf(error)} See --help.`);
    const [fault = ""] = messageOf(error).split(/\.(?: |$)/, 1);
    const [, typed = ""] = /'(.*)'/.exec(fault) ?? [];
    // Of -ocr, the parser knows only that there is no -o.
    const meant = args.find((arg) => arg.startsWith(typed))?.split("=")[0] ?? typed;
    const switches = Object.entries(options ?? {}).flatMap(([name, { type }]) =>
      type === "boolean" ? `no-${name}` : [],
    );
    const names = meant.startsWith("--no-") ? switches : Object.keys(options ?? {});
    throw invalidOption(`${fault}. See --help.${didYouMean(meant, names, (name) => `--${name}`)}`);
  }
}

export function describeFlags(flags: NamedFlag[]): string {
  const lines = flags.map(({ name, placeholder, help }) => {
    const usage = placeholder ? `  --${name} ${placeholder}` : `  --${/\(on\)|--no-/.test(help) ? "[no-]" : ""}${name}`;
    return usage.length < HELP_COLUMN - 1
      ? usage.padEnd(HELP_COLUMN) + help
      : `${usage}\n${" ".repeat(HELP_COLUMN)}${help}`;
  });
  return lines.join("\n");
}
