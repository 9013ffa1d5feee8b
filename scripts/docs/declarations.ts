import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export interface Field {
  name: string;
  type: string;
  /** Its doc comment, on one line. */
  comment: string | undefined;
}

// TypeScript 7 has no compiler API, and the formatter gives every interface the same shape.
const source = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".ts"))
  .sort()
  .map((path) => readFileSync(join("src", path), "utf8"))
  .join("\n");
const FIELD = /^(?: {2}\/\*\*((?:(?!\*\/).)*)\*\/\n)? {2}(\w+)\??(?:: |(?=\())([^\n]*);$/gms;

/** The fields that an interface of the source declares itself, and the names of those that it extends. */
function declarationOf(name: string): { fields: Field[]; parents: string[] } | undefined {
  const pattern = new RegExp(`^(?:export )?interface ${name}(?:\\s+extends\\s([^{]*))? \\{(?:\\}|(.*?)^\\})`, "ms");
  const [found, parents = "", body = ""] = pattern.exec(source) ?? [];
  if (!found) return undefined;
  const fields = [...body.matchAll(FIELD)].map(([, comment, name = "", type = ""]) => ({
    name,
    type: type.replace(/^(\(.*\)): /, "$1 => "),
    comment: comment?.replace(/\n\s*\*?/g, "").trim(),
  }));
  return { fields, parents: parents.match(/\w+/g) ?? [] };
}

export function ownFieldsOf(name: string): Field[] {
  const declaration = declarationOf(name);
  if (!declaration) throw new Error(`The source has no interface ${name}.`);
  return declaration.fields;
}

/** With those of the interfaces that it extends. */
export function fieldsOf(name: string): Field[] {
  const { fields = [], parents = [] } = declarationOf(name) ?? {};
  const inherited = parents.flatMap(fieldsOf).filter((field) => !fields.some(({ name }) => name === field.name));
  return [...fields, ...inherited];
}

/** The fields of a group of options, such as `csv`. */
export function fieldsOfGroup(group: string): Field[] {
  const [, type = ""] = new RegExp(`\\b${group}\\?: (?:boolean \\| |Partial<)?(\\w+Options|Limits)`).exec(source) ?? [];
  return type ? fieldsOf(type) : [];
}
