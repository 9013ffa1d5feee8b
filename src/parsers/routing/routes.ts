import {
  bareType,
  canonicalType,
  extensionOfType,
  hasExtension,
  normalizeExtension,
  typeOfExtension,
  typeOfName,
} from "../../blob/mime.js";
import { isNameOfText } from "../../blob/text-names.js";
import type { BlobParser } from "../blob-parser.js";

export const ANY_TYPE = "*/*";

/** A parser, or the name of a built-in one. */
export type Choice = BlobParser | string;

/** Which route a file takes. One that holds only names depends on no options, so calls can share it. */
export class RouteTable {
  readonly #byType = new Map<string, Choice>();
  readonly #byAlias = new Map<string, Choice>();
  readonly #byExtension: [extension: string, choice: Choice][] = [];

  constructor(readonly entries: readonly [key: string, choice: Choice][]) {
    for (const [key, choice] of entries) {
      const type = typeOfRoute(key);
      if (type) {
        this.#byType.set(type, choice);
        this.#byAlias.set(canonicalType(type), choice);
      }
      if (!key.includes("/")) this.#byExtension.push([normalizeExtension(key), choice]);
    }
    // So that .trello.json is tried before .json.
    this.#byExtension.sort(([a], [b]) => b.length - a.length);
  }

  get forAnyType(): Choice | undefined {
    return this.#byType.get(ANY_TYPE);
  }

  find(name: string | undefined, type: string): Choice | undefined {
    return (
      this.#findByName(name, type) ??
      this.#byType.get(type) ??
      this.#byAlias.get(canonicalType(type)) ??
      this.#findBySuffix(type) ??
      this.#byType.get(type.replace(/\/.*/, "/*")) ??
      (type.startsWith("text/") ? this.#byType.get("text/plain") : undefined)
    );
  }

  /** An extension counts unless the file turned out to be of another type than its name says. */
  #findByName(name: string | undefined, type: string): Choice | undefined {
    if (name === undefined) return undefined;
    const choice = this.#byExtension.find(([extension]) => hasExtension(name, extension))?.[1];
    if (!choice) return undefined;
    const isAsNamed = (typeOfName(name) ?? type) === type || (type === "text/plain" && isNameOfText(name));
    return isAsNamed ? choice : undefined;
  }

  #findBySuffix(type: string): Choice | undefined {
    const suffix = /\+(json|xml)$/.exec(type)?.[1];
    return suffix && this.#byAlias.get(`application/${suffix}`);
  }
}

/** A table, and the parsers that its names stand for under the options of one call. */
export class Routes {
  constructor(
    readonly table: RouteTable,
    readonly parserOf: (choice: Choice) => BlobParser,
  ) {}
}

/** The type that a route stands for. A type's usual extension stands for all of it, as .html does for .htm. */
export function typeOfRoute(key: string): string | undefined {
  if (key.includes("/")) return bareType(key);
  const type = typeOfExtension(key);
  return type && extensionOfType(type) === normalizeExtension(key) ? type : undefined;
}
