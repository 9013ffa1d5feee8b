import { isRecord } from "../../core/options.js";

export type JsonObject = Record<string, unknown>;

export const fieldsOf = (value: unknown): JsonObject => (isRecord(value) ? value : {});
export const objectsIn = (value: unknown): JsonObject[] => (Array.isArray(value) ? value.filter(isRecord) : []);
/** Text is stored whole, or as a list of lines. */
export const storedText = (value: unknown): string =>
  [value]
    .flat()
    .filter((part) => typeof part === "string")
    .join("");
