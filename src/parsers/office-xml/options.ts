import { OFFICE_XML_TYPES } from "../../blob/office-signature.js";
import type { WorkbookOptions } from "../../kit/sheet/options.js";
import type { Format } from "../format.js";

/** All but workbooks are packed as their modern twins, and so follow those ones' options. */
export const OFFICE_XML: Format<{ xlsx?: WorkbookOptions }> = {
  name: "office-xml",
  types: Object.values(OFFICE_XML_TYPES),
  version: 3,
  formatFrom: "xlsx",
};
