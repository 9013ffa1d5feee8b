import { type CodePart, type Outline, shorten, textOutline, trim } from "./spans.js";

const LINE = /([^\r\n]*)(?:\r\n?|\n|$)/y;
/** In fixed format, columns 1 to 6 number the line, 7 marks it, and code stands in 8 to 72. */
const INDICATOR = 6;
const CODE_END = 72;
/** A paragraph's name starts within four columns of the margin. */
const AREA_A = 4;
const FIXED_LINE = /^(?:.{0,6}$|.{6}[ *\-/dD$]|\t| *\*>)/;
const HEADER = /^([\p{L}\p{N}][\p{L}\p{N}_-]*)(\s+SECTION(?:\s+\d+)?)?\s*\.(?=\s|$)/iu;
/** Statements of one word, which look like a paragraph's name. */
const NOT_A_NAME =
  /^(?:EXIT|GOBACK|CONTINUE|ELSE|END-(?:IF|EVALUATE|PERFORM|READ|WRITE|REWRITE|DELETE|START|RETURN|SEARCH|CALL|STRING|UNSTRING|ADD|SUBTRACT|MULTIPLY|DIVIDE|COMPUTE|ACCEPT|DISPLAY|EXEC|XML|JSON))$/i;
const DIVISION = /^(ID|IDENTIFICATION|ENVIRONMENT|DATA|PROCEDURE)\s+DIVISION\b/i;
const PROGRAM_EDGE = /^(?:END\s+(?:PROGRAM|FUNCTION|DECLARATIVES)\b|(?:PROGRAM-ID|FUNCTION-ID|DECLARATIVES)\s*\.)/i;
/** Of the lines of a file in fixed format, at most this share may break its rules. */
const MAX_STRAY_LINES = 0.05;

interface CobolLine {
  start: number;
  end: number;
  raw: string;
}

type CobolParagraph = CodePart & { signature: string; isEmptySection: boolean };

/** Each paragraph of the procedure division is a definition, and so is a section with statements of its own. */
export function scanCobol(text: string): Outline {
  const lines = cobolLines(text);
  const isFixed = isFixedFormat(text, lines);
  const codes = lines.map(({ raw }) => codeOfLine(raw, isFixed));
  const paragraphs: CobolParagraph[] = [];
  // A copybook has no divisions.
  let inProcedure = !codes.some((code) => DIVISION.test(code?.trim() ?? ""));
  let open: CobolParagraph | undefined;
  let leadIn: number | undefined;
  let afterPeriod = true;
  for (const [index, { start, end }] of lines.entries()) {
    const indented = codes[index];
    if (indented === undefined) {
      leadIn ??= start;
      continue;
    }
    const code = indented.trim();
    const division = DIVISION.exec(code)?.[1];
    const mayStart = afterPeriod || (isFixed && indented.search(/\S/) < AREA_A && !!open);
    const [header, name = "", section] = (inProcedure && mayStart && HEADER.exec(code)) || [];
    if (division || PROGRAM_EDGE.test(code)) {
      inProcedure = division ? division.toUpperCase() === "PROCEDURE" : /DECLARATIVES/i.test(code);
      open = undefined;
    } else if (header && !NOT_A_NAME.test(name)) {
      const isEmptySection = section !== undefined && header === code;
      open = { start: leadIn ?? start, end, symbol: shorten(name), signature: shorten(code), isEmptySection };
      paragraphs.push(open);
    } else if (open && code !== "") Object.assign(open, { end, isEmptySection: false });
    if (code !== "") afterPeriod = code.endsWith(".");
    leadIn = undefined;
  }
  const definitions = paragraphs
    .filter(({ isEmptySection }) => !isEmptySection)
    .map(({ symbol, signature, ...span }) => ({ ...trim(text, span), symbol, signature }));
  return textOutline(text, isFixed ? `${" ".repeat(INDICATOR)}*` : "*>", definitions);
}

function cobolLines(text: string): CobolLine[] {
  const lines: CobolLine[] = [];
  for (let start = 0; start < text.length; start = LINE.lastIndex) {
    LINE.lastIndex = start;
    const raw = LINE.exec(text)?.[1] ?? "";
    lines.push({ start, end: start + raw.length, raw: raw.replaceAll("\f", "") });
  }
  return lines;
}

function isFixedFormat(text: string, lines: CobolLine[]): boolean {
  const declared = /(?:>> ?SOURCE(?: FORMAT)?(?: IS)?|SOURCEFORMAT)[ "'(]{1,4}(FREE|FIXED)/i.exec(text)?.[1];
  if (declared) return declared.toUpperCase() === "FIXED";
  const isStray = ({ raw }: CobolLine): boolean => !FIXED_LINE.test(raw);
  const hasEarlyDivision = lines.some(({ raw }) => /^ {0,6}PROCEDURE +DIVISION/i.test(raw));
  return !hasEarlyDivision && lines.filter(isStray).length <= lines.length * MAX_STRAY_LINES;
}

/** A line's code with its indentation; nothing for a comment line. */
function codeOfLine(raw: string, isFixed: boolean): string | undefined {
  const line = raw.replace(/^ {0,7}\t/, " ".repeat(8));
  if (/^\s*\*>/.test(line) || (isFixed ? /^.{6}[*/]/ : /^\*/).test(line)) return undefined;
  const code = isFixed ? line.slice(INDICATOR + 1, CODE_END) : line;
  return code.trimStart().startsWith("*>") ? undefined : code.split(" *>", 1)[0];
}
