import { rule } from "../../core/options.js";
import type { Format } from "../format.js";

export interface PasswordOptions {
  /** The password of locked DOCX, PPTX, XLSX, XLSB and XLS files. A PDF's is `pdf.password`. */
  password?: string;
}

/** A compound file, which has the same first bytes whatever it holds. */
export const LEGACY_OFFICE: Format<PasswordOptions> = {
  name: "legacy-office",
  types: ["application/x-cfb"],
  refuses: () => true,
  version: 2,
  rules: { password: rule.string("the password of locked Office files") },
};
