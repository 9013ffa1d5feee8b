import { isTrue } from "../../kit/drawing/text.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { booleanText, inFont, shownValue, tidyCellText } from "../../kit/sheet/binary-cells.js";
import type { CellFormat } from "../../kit/sheet/cell-formats.js";
import { general } from "../../kit/sheet/general.js";
import { emptyLayout, type SheetLayout } from "../../kit/sheet/layout.js";
import { MAX_COLUMNS, Merges, putCell } from "../../kit/sheet/merges.js";
import { numberFormat, textFormat } from "../../kit/sheet/number-format.js";
import { commentBlock, type Sheet } from "../../kit/sheet/readings.js";
import { cellName } from "../../kit/table/cell-name.js";
import type { Row } from "../../kit/table/row.js";
import { struck } from "../../kit/table/struck.js";
import { localName } from "../../kit/xml/namespaces.js";
import { XmlPass } from "../../kit/xml/pass.js";
import { child, children, integer, subtrees, textOf, type XmlElement, type XmlNode } from "../../kit/xml/tree.js";
import type { BlockInit } from "../../model/blocks.js";

/** The formats that are known by a name. Those that follow the reader's own system are written as ISO 8601. */
const NAMED_PATTERNS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "General Number": "General",
    "General Date": "yyyy-mm-dd hh:mm",
    "Long Date": "dddd, mmmm d, yyyy",
    "Medium Date": "d-mmm-yy",
    "Short Date": "yyyy-mm-dd",
    "Long Time": "h:mm:ss AM/PM",
    "Medium Time": "h:mm AM/PM",
    "Short Time": "h:mm",
    Currency: "$#,##0.00;($#,##0.00)",
    "Euro Currency": '"€"#,##0.00;("€"#,##0.00)',
    Fixed: "0.00",
    Standard: "#,##0.00",
    Percent: "0.00%",
    Scientific: "0.00E+00",
    "Yes/No": '"Yes";"Yes";"No"',
    "True/False": '"True";"True";"False"',
    "On/Off": '"On";"On";"Off"',
  }),
);
const PARTS = new Set(["Style", "Column", "Row", "WorksheetOptions", "AutoFilter"]);
const DAY_MS = 86_400_000;
const DAYS_TO_1970 = 25_569;
/** Excel counts a 29th of February 1900, so its earlier days are one less. */
const FIRST_OF_MARCH_1900 = 61;

type StyleFormats = Map<string | undefined, CellFormat>;

/** The sheets of Excel 2003 XML. Whether one is hidden comes after its rows, so they are all read first. */
export function excelSheets(xml: string, file: OfficeFile): Sheet[] {
  const formats: StyleFormats = new Map();
  const sheets: XmlSheet[] = [];
  const take = (part: XmlElement): void => {
    if (part.name === "Style") formats.set(part.attributes.ID, formatOfStyle(part, formats));
    else sheets.at(-1)?.read(part);
  };
  const visitor = subtrees((name) => PARTS.has(name), take, {
    open: (name, { Name = "" }) => name === "Worksheet" && sheets.push(new XmlSheet(Name, formats, file)),
  });
  // Generators choose their prefixes freely, and no two names differ only in theirs.
  new XmlPass(file.source, file.context.limits, {
    ...visitor,
    open(name, attributes) {
      const local: Record<string, string> = {};
      for (const key in attributes) local[localName(key)] = attributes[key] as string;
      visitor.open?.(localName(name), local);
    },
  }).end(xml);
  return sheets;
}

function formatOfStyle(style: XmlElement, formats: StyleFormats): CellFormat {
  const parent: CellFormat = formats.get(style.attributes.Parent) ?? { number: general };
  const font = child(style, "Font");
  const given = child(style, "NumberFormat")?.attributes.Format;
  const pattern = given === undefined ? undefined : (NAMED_PATTERNS.get(given) ?? given);
  return {
    ...(pattern === undefined ? parent : { number: numberFormat(pattern, false), text: textFormat(pattern) }),
    isStruck: font ? isTrue(font.attributes.StrikeThrough) : parent.isStruck,
  };
}

class XmlSheet implements Sheet {
  hidden = false;
  readonly layout: SheetLayout = emptyLayout();
  readonly #rows: Row[] = [];
  readonly #comments: BlockInit[] = [];
  readonly #columnStyles: { last: number; style: string | undefined }[] = [];
  readonly #merges: Merges;
  #line = 0;

  constructor(
    readonly name: string,
    private readonly formats: StyleFormats,
    private readonly file: OfficeFile,
  ) {
    this.#merges = new Merges([], file.chargeCells);
  }

  async *rows(): AsyncGenerator<Row[]> {
    if (this.#rows.length > 0) yield this.#rows;
  }

  async overlay(): Promise<BlockInit[]> {
    return this.#comments;
  }

  read(part: XmlElement): void {
    const { name, attributes } = part;
    if (name === "Row") this.#readRow(part);
    else if (name === "Column" && this.#columnStyles.length < MAX_COLUMNS) {
      const first = (integer(part, "Index") ?? (this.#columnStyles.at(-1)?.last ?? -1) + 2) - 1;
      const last = first + (integer(part, "Span") ?? 0);
      this.#columnStyles.push({ last: first - 1, style: undefined }, { last, style: attributes.StyleID });
      if (isTrue(attributes.Hidden)) this.layout.hiddenColumns.push([first, last]);
    } else if (name === "WorksheetOptions") {
      this.hidden = /hidden/i.test(textOf(child(part, "Visible")));
      if (child(part, "FreezePanes")) this.layout.frozenRows = Number(textOf(child(part, "SplitHorizontal"))) || 0;
    } else if (name === "AutoFilter") {
      const [top, left = 0, bottom = 0, right = 0] = attributes.Range?.match(/\d+/g)?.map(Number) ?? [];
      if (top && right)
        this.layout.tables.push({ top, bottom, left: left - 1, right: right - 1, hasHeader: true, isFilter: true });
    }
  }

  #readRow(element: XmlElement): void {
    const line = integer(element, "Index") ?? this.#line + 1;
    this.#line = line + (integer(element, "Span") ?? 0);
    const cells: string[] = [];
    let column = 0;
    for (const cell of children(element, "Cell")) {
      column = Math.max(integer(cell, "Index") ?? column + 1, 1) - 1;
      const [across, down] = [integer(cell, "MergeAcross") ?? 0, integer(cell, "MergeDown") ?? 0];
      if (column + across >= MAX_COLUMNS)
        throw this.file.malformed(`row ${line} has a cell beyond the last column that a sheet can have.`);
      const style =
        cell.attributes.StyleID ??
        element.attributes.StyleID ??
        this.#columnStyles.find(({ last }) => column <= last)?.style;
      const text = shownData(child(cell, "Data"), this.formats.get(style ?? "Default") ?? { number: general });
      if (text !== "") putCell(cells, column, text, this.file.chargeCells);
      if (text !== "" && across + down > 0)
        this.#merges.add({ top: line, bottom: line + down, left: column, right: column + across });
      const comment = child(cell, "Comment");
      if (comment) {
        const author = comment.attributes.Author ?? "";
        this.#comments.push(commentBlock(this.name, cellName(column, line), author, textOf(comment).trim()));
      }
      column += Math.max(across, 0) + 1;
    }
    if (cells.length === 0) return;
    const row = { cells, line, hidden: isTrue(element.attributes.Hidden) };
    this.#merges.fill(row);
    this.#rows.push(row);
  }
}

function shownData(data: XmlElement | undefined, format: CellFormat): string {
  const text = tidyCellText(data ? markedText(data) : "");
  const type = text === "" ? undefined : data?.attributes.Type;
  if (type === "Boolean") return booleanText(isTrue(text));
  if (type === "Number") return format.isStruck ? struck(format.number(text)) : format.number(text);
  if (type !== "DateTime") return shownValue(text, format);
  const days = Date.parse(`${text.replace(/Z$/, "")}Z`) / DAY_MS + DAYS_TO_1970;
  if (format.number === general || Number.isNaN(days)) return text.replace(/(?:T00:00:00)?(?:\.0+)?$/, "");
  return shownValue(days < FIRST_OF_MARCH_1900 ? days - 1 : days, format);
}

function markedText(node: XmlNode): string {
  if (typeof node === "string") return node;
  return inFont(node.children.map(markedText).join(""), { isStruck: node.name === "S", isRaised: node.name === "Sup" });
}
