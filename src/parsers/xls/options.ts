import type { WorkbookOptions } from "../../kit/sheet/options.js";
import type { Format } from "../format.js";

export const XLS: Format<{ xlsx?: WorkbookOptions }> = {
  name: "xls",
  types: ["application/vnd.ms-excel"],
  version: 2,
  formatFrom: "xlsx",
};
