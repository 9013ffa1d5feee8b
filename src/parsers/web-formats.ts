import { invalidOption, type Rules, rule } from "../core/options.js";
import { FORMAT_RULE, type Format, type RichTextOptions } from "./format.js";

export interface HtmlOptions extends RichTextOptions {
  /** A CSS selector. Only the elements that it matches are read. */
  selector?: string;
  /** Leaves out navigation, banners, sidebars, footers and the like. Default: false. */
  mainContent?: boolean;
  /** What relative links are resolved against. By default, the page's own address, if it is known. */
  baseUrl?: string;
}

export interface XmlOptions {
  /** Whether attributes are read too, as `name: value`. Default: false. */
  attributes?: boolean;
}

export interface NotebookOptions extends RichTextOptions {
  /** Whether what the cells printed is read too. Default: true. */
  outputs?: boolean;
}

export interface BibtexOptions {
  /** Adds the text of the PDFs that an entry's `file` field names. Default: false. */
  readFiles?: boolean;
  /** Folders that those PDFs may be in, beside the .bib file's own. */
  allowedFolders?: string | string[];
}

export interface WebFormatOptions extends RichTextOptions {
  html?: HtmlOptions;
  xml?: XmlOptions;
  epub?: RichTextOptions;
  notebook?: NotebookOptions;
  bibtex?: BibtexOptions;
}

const HTML_RULES: Rules<HtmlOptions> = {
  selector: rule.string("read only the elements that this CSS selector matches", "CSS"),
  mainContent: rule.boolean("leave out navigation, banners, sidebars and footers"),
  baseUrl: rule.custom("an absolute URL", (value) => typeof value === "string" && URL.canParse(value), {
    help: "what relative links are resolved against",
    placeholder: "URL",
    read: (texts) => texts.at(-1),
  }),
  format: FORMAT_RULE,
};

const XML_RULES: Rules<XmlOptions> = { attributes: rule.boolean("read attributes too") };

const NOTEBOOK_RULES: Rules<NotebookOptions> = {
  outputs: rule.boolean("read what the cells printed (on)"),
  format: FORMAT_RULE,
};

const BIBTEX_RULES: Rules<BibtexOptions> = {
  readFiles: rule.boolean("add the text of the PDFs that the file field names"),
  allowedFolders: rule.strings("another folder that those PDFs may be in; may be repeated", "FOLDER"),
};

export const WEB_FORMATS: Format<WebFormatOptions>[] = [
  {
    name: "html",
    types: ["text/html", "application/xhtml+xml"],
    version: 1,
    rules: { html: rule.group(HTML_RULES) },
    load: async () => (await import("./html/html.js")).parseHtml,
  },
  {
    name: "xml",
    types: ["application/xml"],
    version: 1,
    rules: { xml: rule.group(XML_RULES) },
    load: async () => (await import("./xml/xml.js")).parseXml,
  },
  {
    name: "epub",
    types: ["application/epub+zip"],
    version: 1,
    rules: { epub: rule.group({ format: FORMAT_RULE }) },
    load: async () => (await import("./epub/epub.js")).parseEpub,
  },
  {
    name: "notebook",
    types: ["application/x-ipynb+json"],
    version: 1,
    rules: { notebook: rule.group(NOTEBOOK_RULES) },
    load: async () => (await import("./notebook/notebook.js")).parseNotebook,
  },
  {
    name: "bibtex",
    types: ["text/x-bibtex"],
    version: 1,
    rules: { bibtex: rule.group(BIBTEX_RULES) },
    check({ bibtex }) {
      if (bibtex?.allowedFolders === undefined || bibtex.readFiles) return;
      throw invalidOption('"bibtex.allowedFolders" would be ignored without "bibtex.readFiles".');
    },
    load: async () => (await import("./bibtex/bibtex.js")).parseBibtex,
  },
];
