import { checkBox, type OpenFields, textOfField } from "../../kit/word/fields.js";
import { child, children, type XmlElement } from "../../kit/xml/tree.js";
import { numberOf, switchOf } from "./styles.js";

/** Takes a `w:fldChar`, and gives the text of a field that has no result of its own. */
export function markField(fields: OpenFields, element: XmlElement): string {
  const type = element.attributes["w:fldCharType"];
  let shown = "";
  if (type === "begin") {
    if (!fields.inCode) shown = formValue(child(element, "w:ffData"));
    fields.begin();
  } else if (type === "separate") fields.separate();
  else {
    const code = fields.end();
    if (!fields.inCode) shown = textOfField(code);
  }
  return shown;
}

function formValue(data: XmlElement | undefined): string {
  const box = child(data, "w:checkBox");
  if (box) return checkBox(switchOf(box, "w:checked") ?? switchOf(box, "w:default"));
  const list = child(data, "w:ddList");
  const chosen = numberOf(list, "w:result") ?? numberOf(list, "w:default") ?? 0;
  return children(list, "w:listEntry")[chosen]?.attributes["w:val"] ?? "";
}
