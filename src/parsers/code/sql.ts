import { countLineEnds } from "../../core/text.js";
import {
  indentStart,
  lineAround,
  type Outline,
  shorten,
  type TextDefinition,
  TRAILER_REACH,
  textOutline,
  trim,
} from "./spans.js";
import { lineEnd, type SqlToken, SqlTokens } from "./sql-tokens.js";

/** A statement's kind and name are within this many characters of its start. */
const HEAD = 400;
/** A line that ends a batch, in SQL Server and in Oracle. */
const BATCH_END = /(?:GO(?: \d+)?|\/)[ \t]*(?=[\r\n]|$)/iy;
const HAS_BATCHES = /^(?:GO(?: \d+)?|\/)[ \t]*$/im;
const DELIMITER = /DELIMITER[ \t]+(\S+)/iy;
const COPY_DATA_END = /^\\\.$/gm;
const MODIFIERS = String.raw`(?:(?:OR|REPLACE|ALTER|TEMP|TEMPORARY|GLOBAL|LOCAL|UNIQUE|MATERIALIZED|UNLOGGED|VIRTUAL|FOREIGN|EXTERNAL|CONSTRAINT|RECURSIVE|(?:NON)?(?:CLUSTERED|EDITIONABLE)|(?:DEFINER|ALGORITHM) ?= ?\S+)\s+)*`;
/** Statements whose body holds statements. */
const ROUTINE = new RegExp(
  String.raw`^(?:(?:CREATE|ALTER)\s+${MODIFIERS}(?:FUNCTION|PROC|PROCEDURE|TRIGGER|PACKAGE|EVENT|TYPE\s+BODY)\b|(?:IF|WHILE)\b|BEGIN\s+(?!TRAN|WORK|DEFERRED|IMMEDIATE|EXCLUSIVE|ISOLATION|READ|DISTRIBUTED)\w)`,
  "i",
);
const IDENTIFIER = String.raw`(?:"[^"]+"|\x60[^\x60]+\x60|\[[^\]]+\]|[\p{L}_#][\p{L}\p{N}_$#]*)`;
const TARGET = new RegExp(
  String.raw`^(?:(?:CREATE|ALTER|DROP)\s+${MODIFIERS}\w+(?:\s+BODY)?|(?:INSERT|REPLACE|MERGE)\s+(?:\w+\s+){0,2}?INTO|DELETE\s+FROM|UPDATE|COPY|TRUNCATE(?:\s+TABLE)?|COMMENT\s+ON\s+\w+)\s+(?:(?:CONCURRENTLY|IF|NOT|EXISTS|ONLY|ON)\s+)*(${IDENTIFIER}(?:\.${IDENTIFIER})*)`,
  "iu",
);
/** These follow END without closing a BEGIN or a CASE. */
const OTHER_ENDS = new Set(["IF", "LOOP", "WHILE", "REPEAT", "FOR"]);
const TESTED_BY_IS = new Set(["NULL", "NOT", "DISTINCT", "TRUE", "FALSE", "UNKNOWN"]);
const TRANSACTIONS = new Set(["TRAN", "TRANSACTION", "DISTRIBUTED", "WORK"]);

/** Each statement is a definition, with the comments just above it. A client's commands are left in the rest. */
export function scanSql(text: string): Outline {
  const scanner = new SqlScanner(text);
  return textOutline(text, "--", [...scanner.statements()]);
}

class SqlScanner {
  readonly #tokens: SqlTokens;
  readonly #hasBatches: boolean;

  constructor(private readonly text: string) {
    this.#tokens = new SqlTokens(text);
    this.#hasBatches = HAS_BATCHES.test(text);
  }

  *statements(): Generator<TextDefinition> {
    const { text } = this;
    let leadIn: number | undefined;
    let floor = 0;
    let at = 0;
    for (let token = this.#tokens.next(0); token; token = this.#tokens.next(at)) {
      const lineStart = indentStart(text, token.start);
      if (countLineEnds(text.slice(at, token.start)) > 1) leadIn = undefined;
      if (token.kind === "comment") {
        if (lineStart !== -1) leadIn ??= lineStart;
        at = token.end;
        continue;
      }
      const commandEnd = this.#commandEnd(token);
      at = commandEnd ?? this.#withTrailer(token.start, this.#statementEnd(token));
      if (commandEnd === undefined) {
        const span = trim(text, { start: leadIn ?? (lineStart >= floor ? lineStart : token.start), end: at });
        const symbol = statementName(text.slice(token.start, Math.min(at, token.start + HEAD)));
        yield { ...span, symbol, signature: lineAround(text, token.start, { start: token.start, end: at }) };
      }
      leadIn = undefined;
      floor = at;
    }
  }

  /** The end of what is said to the client and not to the database, if the token starts such a thing. */
  #commandEnd(token: SqlToken): number | undefined {
    const { text } = this;
    if (this.#isDelimiter(token)) return token.end;
    if (text[token.start] === "\\" || this.#endsBatch(token)) return lineEnd(text, token.start);
    DELIMITER.lastIndex = token.start;
    const delimiter = DELIMITER.exec(text)?.[1];
    if (delimiter === undefined) return undefined;
    this.#tokens.delimiter = delimiter;
    return DELIMITER.lastIndex;
  }

  #statementEnd(first: SqlToken): number {
    const { text } = this;
    const head = text.slice(first.start, first.start + HEAD);
    const isRoutine = this.#tokens.delimiter === ";" && ROUTINE.test(head);
    // In a file of batches a routine may declare things before its BEGIN, or have none, so only the batch's end is sure.
    const fillsBatch = this.#hasBatches && (isRoutine || /^DECLARE\b/i.test(head));
    const isRule = /^CREATE\s+(?:OR\s+REPLACE\s+)?RULE\b/i.test(head);
    let [depth, end, previous] = [0, first.start, ""];
    /** Whether this is the part between Oracle's IS and its BEGIN. */
    let declares = false;
    for (let token: SqlToken | undefined = first; token; token = this.#tokens.next(token.end)) {
      if (token.kind === "comment") continue;
      const holdsStatements = fillsBatch || declares || depth > 0 || this.#tokens.delimiter !== ";";
      if (token !== first && (this.#endsBatch(token) || this.#startsAnother(token, end, holdsStatements))) break;
      end = token.end;
      if (this.#isDelimiter(token) && depth <= 0 && !fillsBatch && !declares) break;
      if (!isRoutine && !isRule) continue;
      const word = token.kind === "quoted" ? "" : text.slice(token.start, token.end).toUpperCase();
      depth += isRule ? Number(word === "(") - Number(word === ")") : depthChange(previous, word);
      declares = depth === 0 && (declares || (previous === "IS" && !TESTED_BY_IS.has(word)));
      previous = word;
    }
    return end;
  }

  /** A statement that lacks its end stops where a CREATE starts a paragraph. */
  #startsAnother({ start, end }: SqlToken, lastEnd: number, holdsStatements: boolean): boolean {
    const { text } = this;
    if (end - start !== "CREATE".length || indentStart(text, start) !== start) return false;
    if (text.slice(start, end).toUpperCase() !== "CREATE" || countLineEnds(text.slice(lastEnd, start)) < 2)
      return false;
    return !holdsStatements || ROUTINE.test(text.slice(start, start + HEAD));
  }

  /** Takes in a comment on the statement's last line, and the rows that follow COPY. */
  #withTrailer(start: number, end: number): number {
    const { text } = this;
    if (/^COPY\b/i.test(text.slice(start, start + 5)) && /\bFROM\s+STDIN\b/i.test(text.slice(start, end))) {
      COPY_DATA_END.lastIndex = end;
      return COPY_DATA_END.test(text) ? COPY_DATA_END.lastIndex : text.length;
    }
    return /^[ \t]*--/.test(text.slice(end, end + TRAILER_REACH)) ? lineEnd(text, end) : end;
  }

  #isDelimiter({ kind, start }: SqlToken): boolean {
    return kind === "mark" && this.text.startsWith(this.#tokens.delimiter, start);
  }

  #endsBatch({ start }: SqlToken): boolean {
    if (!this.#hasBatches) return false;
    BATCH_END.lastIndex = start;
    return BATCH_END.test(this.text) && indentStart(this.text, start) === start;
  }
}

function depthChange(previous: string, word: string): number {
  if (previous === "." || (previous === "END" && word === "CASE")) return 0;
  if (previous === "END" && OTHER_ENDS.has(word)) return 1;
  if (previous === "BEGIN" && TRANSACTIONS.has(word)) return -1;
  return word === "BEGIN" || word === "CASE" ? 1 : word === "END" ? -1 : 0;
}

/** What the statement creates or changes, or else its first word. */
function statementName(head: string): string {
  const target = TARGET.exec(head)?.[1]?.replace(/["`[\]]/g, "");
  return shorten(target ?? /[A-Za-z]+/.exec(head)?.[0].toUpperCase() ?? "(anonymous)");
}
