import { collapse } from "../../core/text.js";
import { type Element, findOutermost, isElement, isText, textOf } from "./elements.js";
import type { IsHidden } from "./hidden.js";
import { BLOCKS } from "./tags.js";

/** How highlighters name the language: Prism and highlight.js, GitHub, Sphinx, SyntaxHighlighter and Pandoc. */
const LANGUAGE = /(?:^|\s)(?:language-|lang-|highlight-source-|highlight-|brush:\s*|sourceCode\s)([\w+#]+)/;
const NO_LANGUAGE = /^(?:none|default|text|plain|plaintext)$/;

/** Preformatted text, with a line end wherever a browser starts a line, and without its copy button. */
export function codeText(root: Element, isHidden: IsHidden): string {
  const parts: string[] = [];
  gatherCode(root, isHidden, parts);
  return parts.join("").replaceAll("\u00a0", " ");
}

function gatherCode(element: Element, isHidden: IsHidden, parts: string[]): void {
  for (const child of element.children) {
    if (isText(child)) parts.push(child.data);
    else if (isHidden(child) || child.name === "button") continue;
    else if (child.name === "br") parts.push("\n");
    else {
      // Two listings in one block, such as one for each language.
      const isNextListing = child.name === "code" && child.prev?.type === "tag" && child.prev.name === "code";
      if (BLOCKS.has(child.tag) || isNextListing) endLine(parts);
      gatherCode(child, isHidden, parts);
      if (BLOCKS.has(child.tag)) endLine(parts);
    }
  }
}

function endLine(parts: string[]): void {
  if (parts.at(-1)?.endsWith("\n") === false) parts.push("\n");
}

export function codeLanguage(pre: Element): string | undefined {
  for (const node of [pre.children.find(isElement), pre, pre.parent, pre.parent?.parent]) {
    if (!node || !isElement(node) || (node.parent === pre && node.name !== "code")) continue;
    const { attribs } = node;
    const language = attribs["data-lang"] ?? attribs["data-language"] ?? LANGUAGE.exec(attribs.class ?? "")?.[1];
    if (language) return NO_LANGUAGE.test(language) ? undefined : language;
  }
  return undefined;
}

/** A MathML formula as LaTeX: the source that it carries, or else its scripts, fractions and roots spelled out. */
export function formulaOf(math: Element): string {
  const [source] = findOutermost(
    math,
    ({ name, attribs }) => name === "annotation" && /tex/i.test(attribs.encoding ?? ""),
  );
  return collapse(source ? textOf(source) : math.attribute("alttext") || spellOut(math));
}

function spellOut(element: Element): string {
  const parts = element.children.flatMap((child) => {
    if (isElement(child)) return spellOut(child);
    return isText(child) && child.data.trim() !== "" ? child.data : [];
  });
  const [first = "", second = "", third = ""] = parts;
  switch (element.name) {
    case "annotation":
    case "annotation-xml":
      return "";
    case "msup":
    case "mover":
      return `${first}^{${second}}`;
    case "msub":
    case "munder":
      return `${first}_{${second}}`;
    case "msubsup":
    case "munderover":
      return `${first}_{${second}}^{${third}}`;
    case "mfrac":
      return `\\frac{${first}}{${second}}`;
    case "msqrt":
      return `\\sqrt{${parts.join("")}}`;
    case "mroot":
      return `\\sqrt[${second}]{${first}}`;
    case "mfenced":
      return `(${parts.join(", ")})`;
    case "mtr":
      return parts.join(" & ");
    case "mtable":
      return `\\begin{matrix}${parts.join(" \\\\ ")}\\end{matrix}`;
    default:
      return parts.join("");
  }
}
