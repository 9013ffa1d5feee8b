import { invalidOption, type Rules, rule } from "../../core/options.js";
import type { Format } from "../format.js";

export interface BibtexOptions {
  /** Adds the text of the PDFs that an entry's `file` field names. Default: false. */
  readFiles?: boolean;
  /** Folders that those PDFs may be in, beside the .bib file's own. */
  allowedFolders?: string | string[];
}

const BIBTEX_RULES: Rules<BibtexOptions> = {
  readFiles: rule.boolean("add the text of the PDFs that the file field names"),
  allowedFolders: rule.strings("another folder that those PDFs may be in; may be repeated", "FOLDER"),
};

export const BIBTEX: Format<{ bibtex?: BibtexOptions }> = {
  name: "bibtex",
  types: ["text/x-bibtex"],
  version: 2,
  rules: { bibtex: rule.group(BIBTEX_RULES) },
  check({ bibtex }) {
    if (bibtex?.allowedFolders === undefined || bibtex.readFiles) return;
    throw invalidOption('"bibtex.allowedFolders" would be ignored without "bibtex.readFiles".');
  },
};
