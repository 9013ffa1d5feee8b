import type { Node } from "web-tree-sitter";
import { skipBlankBack } from "../../core/blanks.js";
import type { Extent } from "../../core/extents.js";
import { divideTree, type Subtree, seamsOf } from "./divide.js";
import type { CodeLanguage } from "./languages.js";
import { findDamage, recoverDefinitions } from "./recovery.js";
import { refinementOf } from "./refinements.js";
import { type Definition, indentStart, lineAround, type Outline, trim } from "./spans.js";
import { isComment, Syntax } from "./syntax.js";
import type { ParseTree } from "./tree-sitter.js";

/** A definition in the tree of a file, or of a piece of it that starts at `shift`. */
interface FoundDefinition extends Extent {
  symbol: string;
  /** A position on its signature line. */
  at: number;
  isBroken: boolean;
  syntax: Syntax;
  nodes: Node[];
  shift: number;
}

/** A lone CR, and a form feed that starts a line, are line ends to people but not to every grammar. */
const ODD_LINE_END = /\r(?!\n)|(?<![^\n\r\f])\f/g;

export function treeOutline(text: string, language: CodeLanguage, parse: ParseTree): Outline {
  const source = text.includes("\r") || text.includes("\f") ? text.replace(ODD_LINE_END, "\n") : text;
  const { preamble = "", prepare = (same: string) => same } = refinementOf(language);
  let isPartial = false;
  const read = (code: string, shift: number): TopLevel & { syntax: Syntax; found: FoundDefinition[] } => {
    const syntax = new Syntax(code, language);
    const root = parse(prepare(code));
    isPartial ||= !root;
    const level = root ? topLevel(syntax, root) : { nodes: [], damaged: [{ start: 0, end: code.length }] };
    return { ...level, syntax, found: findDefinitions(syntax, level.nodes, shift) };
  };
  const { syntax, nodes, damaged, found } = read(source, 0);
  const reparse = ({ start, end }: Extent): FoundDefinition[] =>
    read(preamble + source.slice(start, end), start - preamble.length).found;
  let passed = 0;
  /** Gaps are asked for in order. */
  const subtreeOf = (gap: Extent): Subtree => {
    while (passed < nodes.length && (nodes[passed] as Node).endIndex <= gap.start) passed++;
    let next = passed;
    while (next < nodes.length && (nodes[next] as Node).startIndex < gap.end) next++;
    // A node that reaches out of the gap is damaged, and would be read again for each gap in it.
    const inside = nodes
      .slice(passed, next)
      .filter((node) => !node.hasError || (node.startIndex >= gap.start && node.endIndex <= gap.end + 1));
    return { start: gap.start, end: gap.end, syntax, nodes: inside, symbol: "" };
  };
  return {
    comment: language.comment,
    definitions: settle(text, damaged.length === 0 ? found : recoverDefinitions(source, found, damaged, reparse)),
    isPartial,
    divideGap: (gap, limit) => divideTree(subtreeOf(gap), limit),
    seamsInGap: (gap, limit) => seamsOf(subtreeOf(gap), limit),
  };
}

interface TopLevel {
  /** The nodes outside all definitions. */
  nodes: Node[];
  /** The parts of the text that did not parse, in order. */
  damaged: Extent[];
}

function topLevel(syntax: Syntax, root: Node): TopLevel {
  const errors: Node[] = [];
  const nodes = syntax.flatten([root], (node) => {
    if (node.type === "ERROR") errors.push(node);
    return node.type === "ERROR" || node === root || syntax.isContainer(node);
  });
  return { nodes, damaged: root.hasError ? findDamage(syntax.text, nodes, errors) : [] };
}

function findDefinitions(syntax: Syntax, nodes: Node[], shift: number): FoundDefinition[] {
  const found: FoundDefinition[] = [];
  let taken = 0;
  for (let index = 0; index < nodes.length; index++) {
    const name = syntax.identify(nodes[index] as Node);
    if (!name) continue;
    const unit = syntax.unitAt(nodes, index, taken);
    const before = nodes[unit.first - 1];
    const start = before && !isComment(before) ? syntax.startWithStrayComments(before, unit.start) : unit.start;
    found.push({
      start: start + shift,
      end: unit.end + shift,
      symbol: syntax.symbolOf(name),
      at: name.at + shift,
      isBroken: unit.node.hasError,
      syntax,
      nodes: unit.nodes,
      shift,
    });
    taken = unit.next;
    index = taken - 1;
  }
  return found;
}

/** Ends each definition before the next starts, so that no character is in two. */
function settle(text: string, found: FoundDefinition[]): Definition[] {
  const definitions: Definition[] = [];
  for (const [index, { start: first, end: last, symbol, at, syntax, nodes, shift }] of found.entries()) {
    const floor = definitions.at(-1)?.end ?? 0;
    const end = skipBlankBack(text, first, Math.min(last, found[index + 1]?.start ?? last));
    const lineStart = indentStart(text, first);
    const { start } = trim(text, { start: lineStart >= floor ? lineStart : Math.max(first, floor), end });
    if (start >= end) continue;
    const subtree: Subtree = { start: start - shift, end: end - shift, syntax, nodes, symbol };
    definitions.push({
      start,
      end,
      symbol,
      signature: lineAround(text, Math.min(Math.max(at, start), end - 1), { start, end }),
      divide: (limit) =>
        divideTree(subtree, limit).map((part) => ({ ...part, start: part.start + shift, end: part.end + shift })),
      seams: (limit) => seamsOf(subtree, limit).map((seam) => ({ ...seam, start: seam.start + shift })),
    });
  }
  return definitions;
}
