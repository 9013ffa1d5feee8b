import type { Node } from "web-tree-sitter";
import type { Extent } from "../../core/extents.js";
import { indentStart } from "./spans.js";
import { isComment } from "./syntax.js";

const LINE = /([ \t]*)([^\n]*)\n?/y;
/** Only this much of a line is judged. */
const LINE_HEAD = 200;
const DECLARES =
  /^(?:\w+ ){0,4}(?:def\w*|class|function|func|fn|fun|sub|struct|enum|union|interface|trait|impl|object|type|record|macro_rules)\b/;
/** As `name(...) {` and `name = () =>` do, and a call or a prototype does not. */
const MAY_DEFINE = /^[A-Za-z_](?:[^(]*\(.*(?<!;)$|.*=>)/;
const HAS_BODY = /\{|=>/;
const OPENS_NAMESPACE = /^(?:\w+ )?(?:namespace|module|mod|extern "C[^"]*")(?: [\w.:\\]+)?\s*\{?$/;
const COMMENT = /^(?:\/[/*]|\*|#|--)/;
const ENDS_STATEMENT = /^end\b|[;}]$/;

/** The parts of a text that did not parse, given its top-level nodes and the error nodes that they were taken from. */
export function findDamage(text: string, nodes: Node[], errors: Node[]): Extent[] {
  const spans: Extent[] = errors.map(({ startIndex, endIndex }) => ({ start: startIndex, end: endIndex }));
  const indentOf = ({ startIndex }: Node): number => {
    const lineStart = indentStart(text, startIndex);
    return lineStart === -1 ? Infinity : startIndex - lineStart;
  };
  const errorEnds = spans.map(({ end }) => end).sort((a, b) => b - a);
  let open: (Extent & { indent: number }) | undefined;
  let previous: Node | undefined;
  for (const node of nodes) {
    if (isComment(node)) continue;
    const [start, end] = [node.startIndex, node.endIndex];
    while ((errorEnds.at(-1) ?? Infinity) < end) errorEnds.pop();
    // What follows an error and is indented below it is still a part of it.
    if (open && indentOf(node) > open.indent) open.end = end;
    else if (node.hasError || errorEnds.at(-1) === end) {
      // A definition that lacks a brace takes its namespace's, and only the namespace shows an error.
      const first = node.isMissing && previous ? previous : node;
      const indent = open && start <= open.end + 2 ? open.indent : indentOf(first);
      open = { start: first.startIndex, end, indent };
      spans.push(open);
    } else open = undefined;
    if (node.childCount > 0) previous = node;
  }
  const merged: Extent[] = [];
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    const lineStart = indentStart(text, start);
    if (last && (start <= last.end || text.slice(last.end, start).trim() === "")) last.end = Math.max(last.end, end);
    else merged.push({ start: lineStart === -1 ? start : lineStart, end });
  }
  return merged;
}

/**
 * The pieces of a damaged span that look like definitions, by layout alone. Each starts with a signature
 * at the span's own level or at that of a namespace in it, or with the comments and attributes above that.
 */
function findPieces(text: string, span: Extent): Extent[] {
  const starts: number[] = [];
  const declared = new Set<number>();
  /** The indentation of definitions: in the span, and in each namespace that is open. */
  const levels: number[] = [];
  let wantsLevel = true;
  /** Where the lines start that may lead up to a signature; -1 once they have had one. */
  let leadIn = span.start;
  for (let at = span.start; at < span.end; at = LINE.lastIndex) {
    LINE.lastIndex = at;
    const [, { length: indent } = "", rest = ""] = LINE.exec(text) ?? [];
    const line = rest.slice(0, LINE_HEAD).trimEnd();
    if (COMMENT.test(line) && (wantsLevel || indent <= (levels.at(-1) ?? 0) + 1)) continue;
    if (wantsLevel && line !== "" && line !== "{") {
      levels.push(indent);
      wantsLevel = false;
    }
    const isLevel = line !== "" && indent <= (levels.at(-1) ?? 0);
    const declares = isLevel && DECLARES.test(line);
    const opensNamespace = isLevel && OPENS_NAMESPACE.test(line);
    if (declares || opensNamespace) {
      while (indent < (levels.at(-1) ?? 0)) levels.pop();
      if (levels.at(-1) !== indent) levels.push(indent);
    }
    if (opensNamespace) wantsLevel = true;
    else if (leadIn !== -1 && (declares || (isLevel && MAY_DEFINE.test(line)))) {
      starts.push(leadIn);
      if (declares) declared.add(leadIn);
      leadIn = -1;
    }
    if (!isLevel || declares || opensNamespace || ENDS_STATEMENT.test(line)) leadIn = LINE.lastIndex;
  }
  return starts
    .map((start, index) => ({ start, end: starts[index + 1] ?? span.end }))
    .filter(({ start, end }) => declared.has(start) || HAS_BODY.test(text.slice(start, end)));
}

/**
 * An unclosed bracket makes the parser take all that follows for its content. So the pieces of the damaged
 * spans are parsed again, each on its own. `at` is a position on a definition's signature line.
 */
export function recoverDefinitions<Found extends Extent & { at: number; isBroken: boolean }>(
  text: string,
  found: Found[],
  damaged: Extent[],
  reparse: (piece: Extent) => Found[],
): Found[] {
  const recovered = new Set<Found>();
  let next = 0;
  for (const piece of damaged.flatMap((span) => findPieces(text, span))) {
    while (next < found.length && (found[next] as Found).end <= piece.start) next++;
    const known = found[next];
    const isKnown =
      known && known.at >= piece.start && known.start < piece.end && text.slice(piece.start, known.start).trim() === "";
    if (isKnown) continue;
    // Only a piece that is sound in itself may cut another definition short.
    const isInKnown = known !== undefined && known.start < piece.start;
    for (const one of reparse(piece)) if (!one.isBroken || !isInKnown) recovered.add(one);
  }
  // What was found inside a recovered definition is a member of it.
  let reach = 0;
  return [...recovered, ...found]
    .sort((a, b) => a.start - b.start)
    .filter((one) => {
      if (one.start < reach) return false;
      if (recovered.has(one)) reach = one.end;
      return true;
    });
}
