/**
 * Most of an Office part says how its text looks. A pattern takes that out several times faster than the XML pass
 * would walk over it. Nothing is listed here that a reader looks at, and what a pattern misses does no harm.
 */

const WORD =
  "sz szCs lang color b bCs i iCs u kern spacing ind jc shd noProof keepNext keepLines widowControl snapToGrid " +
  "contextualSpacing proofErr bookmarkStart bookmarkEnd lastRenderedPageBreak cnfStyle tcW vAlign trHeight tabs " +
  "pBdr tcBorders tcMar tblPr tblPrEx tblGrid sectPr";
const DRAWING =
  "extLst solidFill gradFill noFill ln effectLst prstGeom custGeom bodyPr defRPr endParaRPr latin ea cs tcPr tblGrid " +
  "lnSpc spcBef spcAft buFont buClr spLocks picLocks stretch chOff chExt";
const SLIDES =
  "extLst style bg timing clrMap clrMapOvr blipFill defaultTextStyle titleStyle otherStyle sldLayoutIdLst cNvSpPr cNvGrpSpPr cNvPicPr cNvGraphicFramePr";
const CHARTS = "spPr txPr extLst dLbls legend layout";

const names = Object.entries({ w: WORD, a: DRAWING, p: SLIDES, c: CHARTS })
  .map(([prefix, list]) => `${prefix}:(?:${list.replaceAll(" ", "|")})`)
  .join("|");
/** The search for an element's end stops at the next of its name, which keeps the whole linear. */
const FORMATTING = new RegExp(`<(${names})(?: [^<>]*)?(?:/>|(?<!/)>(?:[^<]*<(?!/?\\1[ />])){0,500}[^<]*</\\1>)`, "g");
/** Word marks nearly every paragraph and run with the editing session that it came from. */
const SESSION_MARKS = /<(w:(?:p|r|tr))(?: w(?:14)?:\w+="\w*"){1,9}>/g;

const EMPTY_PROPERTIES = /<(?:a:rPr(?: (?:lang|altLang|dirty|err|sz|b|i)="[\w-]*"){0,9}|a:lstStyle|p:nvPr|p:spPr)\/>/g;

/** Whether what looks like a tag might be text. If so, a part is left as it is from there on. */
export const hasRawText = (xml: string): boolean => xml.includes("<!");

export function withoutFormatting(xml: string): string {
  return xml.replace(FORMATTING, "").replace(SESSION_MARKS, "<$1>").replace(EMPTY_PROPERTIES, "");
}
