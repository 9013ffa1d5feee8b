import type { Span } from "../../model/blocks.js";
import { accent, fenced, fraction, latexText, matrix, root, scripts, tidy } from "../office/latex.js";
import { child, children, descendants, textOf, type XmlElement } from "../xml/tree.js";

/** An `m:oMath` or `m:oMathPara` element as LaTeX. */
export function readEquations(element: XmlElement): Span[] {
  const display = element.name === "m:oMathPara";
  return (display ? descendants(element, "m:oMath") : [element]).flatMap((equation, at): Span[] => [
    at > 0 ? "\n" : "",
    { type: "math", text: tidy(latex(equation)), display },
  ]);
}

function latex(element: XmlElement | undefined): string {
  if (!element) return "";
  const part = (name: string): string => latex(child(element, name));
  const setting = (name: string): string | undefined => child(element, `${element.name}Pr`, name)?.attributes["m:val"];
  switch (element.name) {
    case "m:t":
    case "w:t":
      // Slides store variables as mathematical italic letters, which no search for "x" would find.
      return latexText(textOf(element).replace(/[\u{1D400}-\u{1D7FF}ℎ]/gu, (sign) => sign.normalize("NFKC")));
    case "w:del":
    case "w:moveFrom":
      return "";
    case "m:r": {
      const text = children(element).map(latex).join("");
      return child(element, "m:rPr", "m:nor") ? `\\text{${text}}` : text;
    }
    case "m:f":
      if (setting("m:type") === "noBar") return `{${part("m:num")} \\atop ${part("m:den")}}`;
      return fraction(part("m:num"), part("m:den"));
    case "m:sSub":
    case "m:sSup":
    case "m:sSubSup":
      return scripts(part("m:e"), part("m:sub"), part("m:sup"));
    case "m:sPre":
      return scripts("", part("m:sub"), part("m:sup")) + part("m:e");
    case "m:limLow":
      return scripts(part("m:e"), part("m:lim"), "");
    case "m:limUpp":
      return scripts(part("m:e"), "", part("m:lim"));
    case "m:rad":
      return root(part("m:e"), part("m:deg"));
    case "m:nary":
      return scripts(latexText(setting("m:chr") ?? "∫"), part("m:sub"), part("m:sup")) + part("m:e");
    case "m:d": {
      const body = children(element, "m:e").map(latex);
      return fenced(
        setting("m:begChr") ?? "(",
        body.join(latexText(setting("m:sepChr") ?? "|")),
        setting("m:endChr") ?? ")",
      );
    }
    case "m:func":
      return `${part("m:fName")}{${part("m:e")}}`;
    case "m:acc":
    case "m:groupChr": {
      const body = part("m:e");
      return accent(setting("m:chr") ?? (element.name === "m:acc" ? "\u0302" : "⏟"), body) ?? body;
    }
    case "m:bar":
      return `\\${setting("m:pos") === "top" ? "overline" : "underline"}{${part("m:e")}}`;
    case "m:m":
      return matrix(children(element, "m:mr").map((row) => children(row, "m:e").map(latex)));
    case "m:eqArr": {
      const lines = children(element, "m:e").map(latex);
      return lines.length > 1 ? matrix(lines.map((line) => [line])) : lines.join("");
    }
    default:
      return children(element).map(latex).join("");
  }
}
