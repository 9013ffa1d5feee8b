import type { XmlElement } from "../../kit/xml/tree.js";
import { isGroup, type RtfGroup, textIn } from "./groups.js";

/** RTF spells out the XML of an equation: `{\mf{\mnum ...}}` is `<m:f><m:num>`, and a setting's text is its value. */
export function mathElement(group: RtfGroup, codePage: number): XmlElement {
  const name = `m:${group.name.slice(1)}`;
  if (name === "m:r") {
    const text = { name: "m:t", attributes: {}, children: [textIn(group, codePage, true)] };
    return { name, attributes: {}, children: [text] };
  }
  return { name, attributes: { "m:val": textIn(group, codePage).trim() }, children: mathPartsOf(group, codePage) };
}

/** A group that only sets a font may stand around a part, or be a run itself. */
function mathPartsOf(group: RtfGroup, codePage: number): XmlElement[] {
  return group.items.filter(isGroup).flatMap((inner) => {
    if (inner.name.startsWith("m")) return mathElement(inner, codePage);
    const isRun = inner.items.some((item) => typeof item !== "string" && "word" in item && item.word === "mr");
    return isRun ? mathElement({ ...inner, name: "mr" }, codePage) : mathPartsOf(inner, codePage);
  });
}
