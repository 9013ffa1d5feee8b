import { type Rules, rule } from "../../core/options.js";
import type { Format } from "../format.js";

export interface JsonOptions {
  /** The field that is the text, with dots for nesting. The other fields become metadata. */
  textField?: string;
  /**
   * A JSON Pointer to the records inside a wrapper object, such as `/data/items`. A last step of `*` takes each
   * field of an object as a record, and `"auto"` finds the records.
   */
  pointer?: string;
}

const JSON_RULES: Rules<JsonOptions> = {
  textField: rule.string("the field that is the text; the others become metadata", "NAME"),
  pointer: rule.custom(
    'a JSON Pointer, such as "/data/items", or "auto"',
    (value) => typeof value === "string" && (value === "" || value === "auto" || value.startsWith("/")),
    { help: "where the records are, as /data/items, or auto", placeholder: "POINTER", read: (texts) => texts.at(-1) },
  ),
};

export const JSON_RECORDS: Format<{ json?: JsonOptions }> = {
  name: "json",
  types: ["application/json", "application/jsonl"],
  version: 2,
  rules: { json: rule.group(JSON_RULES) },
};
