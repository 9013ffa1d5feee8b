import { type CellFormat, formatsOfStyles } from "../../kit/sheet/cell-formats.js";
import { child, children, integer, type XmlElement } from "../../kit/xml/tree.js";
import { isStruck } from "./strings.js";

/** The format of each style, by its number. */
export function cellFormats(styles: XmlElement | undefined, is1904: boolean): (style: number) => CellFormat {
  const patterns = new Map(
    children(child(styles, "numFmts")).map((one) => [integer(one, "numFmtId"), one.attributes.formatCode]),
  );
  const fonts = children(child(styles, "fonts"), "font");
  const cellStyles = Array.from(children(child(styles, "cellXfs"), "xf"), (style) => ({
    patternId: integer(style, "numFmtId") ?? 0,
    isStruck: isStruck(fonts[integer(style, "fontId") ?? 0]),
  }));
  return formatsOfStyles({ patterns, styles: cellStyles }, is1904);
}
