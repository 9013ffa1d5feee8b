import type { BlockInit } from "../../model/blocks.js";
import { caption } from "../drawing/chart.js";
import { accent, fenced, fraction, latexText, matrix, root, scripts, tidy } from "../office/latex.js";
import { child, children, descendants, textOf, type XmlElement } from "../xml/tree.js";

/** An embedded formula as LaTeX, if the object is one. */
export function latexOfObject(object: XmlElement): string | undefined {
  return object.name === "math" ? tidy(latex(object)) : undefined;
}

function latex(element: XmlElement): string {
  const { name, attributes } = element;
  if (name === "annotation" || name === "annotation-xml") return "";
  if (name === "mtext") return `\\text{${latexText(textOf(element))}}`;
  if (name === "mi" || name === "mn" || name === "mo" || name === "ms") return latexText(textOf(element).trim());
  if (name === "mtable") return matrix(children(element).map((row) => children(row).map(latex)));
  const parts = children(element).map(latex);
  const [first = "", second = "", third = ""] = parts;
  switch (name) {
    case "mfrac":
      return fraction(first, second);
    case "msqrt":
      return root(parts.join(""), "");
    case "mroot":
      return root(first, second);
    case "msup":
      return scripts(first, "", second);
    case "mover":
      return accent(textOf(children(element)[1]).trim(), first) ?? scripts(first, "", second);
    case "msub":
    case "munder":
    case "msubsup":
    case "munderover":
      return scripts(first, second, third);
    case "mfenced":
      return fenced(attributes.open ?? "(", parts.join(","), attributes.close ?? ")");
    default:
      return parts.join("");
  }
}

const CHART_KINDS: ReadonlyMap<string, string> = new Map([
  ["circle", "pie"],
  ["ring", "doughnut"],
  ["filled-radar", "radar"],
]);

export function odfChartCaption(chart: XmlElement): BlockInit {
  const titleOf = (parent: XmlElement, name = "chart:title"): string =>
    children(child(parent, name), "text:p").map(textOf).join(" ");
  const kind = chart.attributes["chart:class"]?.replace(/^.*:/, "") ?? "";
  const title = [titleOf(chart), titleOf(chart, "chart:subtitle")].filter(Boolean).join(", ");
  return caption(
    CHART_KINDS.get(kind) ?? kind,
    title,
    descendants(chart, "chart:axis").map((axis) => titleOf(axis)),
  );
}
