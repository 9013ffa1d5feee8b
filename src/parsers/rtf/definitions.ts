import { codePageOfCharset, WESTERN } from "../../kit/office/code-pages.js";
import { MAX_INHERITANCE, type ParagraphRole, roleOfStyleName } from "../../kit/office/paragraphs.js";
import { headingOfOutline } from "../../kit/word/document.js";
import { isMonospaced, isSymbolFont, symbolsOf } from "../../kit/word/fonts.js";
import {
  formatOfCode,
  LEVELS,
  type ListLevel,
  labelOfTemplate,
  overriddenList,
  type WordList,
} from "../../kit/word/lists.js";
import { controlIn, decodeBytes, groupsIn, isGroup, type RtfGroup, textIn } from "./groups.js";

export interface RtfFont {
  name: string;
  codePage: number | undefined;
  isSymbol: boolean;
  isMonospaced: boolean;
}

const CODE_PAGES: ReadonlyMap<string, number> = new Map([
  ["mac", 10000],
  ["pc", 437],
  ["pca", 850],
]);
const UTF8 = 65001;

export const DEFINING_GROUPS = new Set(["fonttbl", "stylesheet", "listtable", "listoverridetable", "info"]);

/** What the head of an RTF file defines: its code page, fonts, styles, lists, title and author. */
export class RtfDefinitions {
  codePage = WESTERN;
  defaultFont = 0;
  readonly metadata: Record<string, string> = {};
  readonly fonts = new Map<number, RtfFont>();
  readonly lists = new Map<number | undefined, WordList>();
  readonly #templates = new Map<number | undefined, WordList>();
  readonly #styles = new Map<number | undefined, RtfGroup>();
  readonly #roles = new Map<number, ParagraphRole>();

  /** Takes a control that sets something for the whole document. */
  set(word: string, parameter: number | undefined): void {
    if (word === "ansicpg") this.codePage = parameter || WESTERN;
    else if (word === "deff") this.defaultFont = parameter ?? 0;
    else this.codePage = CODE_PAGES.get(word) ?? this.codePage;
  }

  define(group: RtfGroup): void {
    if (group.name === "fonttbl") this.#addFonts(group);
    else if (group.name === "info") this.#addInfo(group);
    for (const entry of groupsIn(group)) {
      if (group.name === "stylesheet") this.#addStyle(entry);
      else if (entry.name === "list") this.#addTemplate(entry);
      else if (entry.name === "listoverride") this.#addList(entry);
    }
  }

  /** The text of bytes that are set in a font. */
  decode(bytes: string, font: RtfFont | undefined): string {
    if (font?.isSymbol) return symbolsOf(font.name, bytes);
    return decodeBytes(
      bytes,
      this.codePage === UTF8 && font?.codePage === WESTERN ? UTF8 : (font?.codePage ?? this.codePage),
    );
  }

  role(style: number, depth = 0): ParagraphRole {
    const group = this.#styles.get(style);
    if (!group || depth > MAX_INHERITANCE) return {};
    let role = this.#roles.get(style);
    if (!role) {
      const outline = controlIn(group, "outlinelevel");
      role = {
        ...this.role(controlIn(group, "sbasedon") ?? -1, depth + 1),
        ...(outline !== undefined && { heading: headingOfOutline(outline) }),
        // Other names of the style follow a comma.
        ...roleOfStyleName(
          textIn(group, this.codePage)
            .replace(/[,;].*/s, "")
            .trim(),
        ),
      };
      this.#roles.set(style, role);
    }
    return role;
  }

  #addStyle(style: RtfGroup): void {
    if (!/^(?:cs|ds|ts)$/.test(style.name)) this.#styles.set(controlIn(style, "s") ?? 0, style);
  }

  /** Each font is a group, or else runs up to the next `\f`. */
  #addFonts(table: RtfGroup): void {
    const entries: RtfGroup[] = [];
    for (const item of table.items) {
      if (isGroup(item)) entries.push(...(controlIn(item, "f") === undefined ? [] : [item]));
      else if (typeof item !== "string" && item.word === "f") entries.push({ name: "f", items: [item] });
      else entries.at(-1)?.items.push(item);
    }
    for (const entry of entries) {
      const codePage = controlIn(entry, "cpg") ?? codePageOfCharset(controlIn(entry, "fcharset"));
      const name = textIn(entry, this.codePage).replace(/;.*/s, "").trim();
      this.fonts.set(controlIn(entry, "f") ?? 0, {
        name,
        codePage,
        isSymbol: isSymbolFont(name),
        isMonospaced: isMonospaced(name),
      });
    }
  }

  #addInfo(info: RtfGroup): void {
    // A text with characters beyond the code page is there twice, the second time in Unicode.
    const twice = groupsIn(info, "upr").flatMap((pair) => groupsIn(groupsIn(pair, "ud")[0]));
    for (const key of ["title", "author"]) {
      const value = textIn(
        [...twice, ...groupsIn(info)].find(({ name }) => name === key),
        this.codePage,
      ).trim();
      if (value) this.metadata[key] = value;
    }
  }

  #addTemplate(list: RtfGroup): void {
    const levels = groupsIn(list, "listlevel")
      .slice(0, LEVELS)
      .map((level, at) => this.#level(level, at));
    this.#templates.set(controlIn(list, "listid"), { levels, counters: [], restarts: new Set() });
  }

  #addList(list: RtfGroup): void {
    const template = this.#templates.get(controlIn(list, "listid"));
    const overrides = groupsIn(list, "lfolevel").map((override, at) => {
      const [own] = groupsIn(override, "listlevel");
      const start = controlIn(override, "levelstartat") ?? controlIn(own, "levelstartat");
      return {
        level: own && this.#level(own, at),
        start: controlIn(override, "listoverridestartat") ? start : undefined,
      };
    });
    if (template) this.lists.set(controlIn(list, "ls"), overriddenList(template, overrides));
  }

  #level(level: RtfGroup, at: number): ListLevel {
    // Its first character is its length.
    const text = textIn(groupsIn(level, "leveltext")[0], this.codePage);
    return {
      format: formatOfCode(controlIn(level, "levelnfcn") ?? controlIn(level, "levelnfc") ?? 0),
      label: labelOfTemplate(text.slice(1, 1 + text.charCodeAt(0)).replace(/;$/, "")),
      start: controlIn(level, "levelstartat") ?? 1,
      restartsBelow: controlIn(level, "levelnorestart") ? 0 : at,
      isLegal: !!controlIn(level, "levellegal"),
    };
  }
}
