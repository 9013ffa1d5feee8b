import type { Node } from "web-tree-sitter";
import type { Extent } from "../../core/extents.js";
import type { PieceLimit } from "./piece-limit.js";
import { type CodePart, divideText, indentStart, type Seam, trim } from "./spans.js";
import { isComment, type Syntax, type Unit } from "./syntax.js";

/** Below this depth, as in a chain of a thousand `+`, the text is cut without the tree. */
const MAX_DEPTH = 100;
/** A part this empty, such as a signature, stays with what follows even where that is split in turn. */
const MIN_FILL = 0.25;
/** Nodes that only hold a definition's members or statements. */
const BODY = /block$|body|declaration_list$|^compound_statement$|^statements$|^statement_list$/;
const CLOSING = /^[\s)\]};,]*(?:end[\s)]*)?$/;

/** A piece that fits. */
interface Atom extends Extent {
  /** The definitions that it is in, from the outermost. */
  path: string[];
  /** How many of those are too large, and so are split. */
  splitDepth: number;
  /** Whether a node that is too large starts here or has just ended. */
  isEdge: boolean;
  /** The depth of the outermost node that starts with it. */
  depth: number;
}

/** A part of a text, with the nodes in it and the name of the definition that it is. */
export interface Subtree extends Extent {
  syntax: Syntax;
  nodes: Node[];
  symbol: string;
}

/** Splits along the nodes into parts that fit. */
export function divideTree(subtree: Subtree, limit: PieceLimit): CodePart[] {
  return mergeAtoms(subtree.syntax.text, atomsOf(subtree, limit), limit).map(({ start, end, path }) => ({
    start,
    end,
    symbol: path.join("."),
  }));
}

export function seamsOf(subtree: Subtree, limit: PieceLimit): Seam[] {
  return atomsOf(subtree, limit).map(({ start, depth, path }) => ({ start, depth, symbol: path.join(".") }));
}

function atomsOf({ syntax, nodes, symbol, ...span }: Subtree, limit: PieceLimit): Atom[] {
  const { text } = syntax;
  const atoms: Atom[] = [];
  let isEdge = false;
  let seamDepth = 0;
  const add = ({ start, end }: Extent, path: string[], splitDepth: number): void => {
    atoms.push({ start, end, path, splitDepth, isEdge, depth: Math.min(seamDepth, MAX_DEPTH) });
    isEdge = false;
    seamDepth = Infinity;
  };

  function open(outer: Extent, children: Node[], path: string[], depth: number, own?: Node): void {
    const units = depth < MAX_DEPTH ? unitsCovering(syntax, outer, children) : [];
    if (units.length === 0) for (const piece of piecesOfLines(text, outer, limit)) add(piece, path, path.length);
    for (const unit of units) {
      seamDepth = Math.min(seamDepth, depth);
      // A wrapper's content is the definition itself, not a member of it.
      const found = syntax.identify(unit.node);
      const isMember = found && !(own && syntax.identify(own)?.at === found.at);
      const inner = isMember ? [...path, syntax.symbolOf(found)] : path;
      if (limit.fits(text, unit)) {
        add(unit, inner, path.length);
        continue;
      }
      const isOwn = found !== undefined && !isMember;
      isEdge ||= !isOwn;
      open(unit, nodesInUnit(unit), inner, depth + 1, found ? unit.node : own);
      isEdge ||= !isOwn;
    }
  }

  open(span, nodes, [symbol], 0, symbol === "" ? undefined : nodes.find((node) => syntax.identify(node)));
  return joinAtomsByLine(text, atoms, limit);
}

const nodesInUnit = ({ node, nodes }: Unit): Node[] => nodes.flatMap((one) => (one === node ? one.children : [one]));

/** The lines of a string or a comment, each in pieces that fit. */
function* piecesOfLines(text: string, span: Extent, limit: PieceLimit): Generator<Extent> {
  let start = span.start;
  for (const { length } of text.slice(span.start, span.end).split("\n")) {
    yield* divideText(text, { start, end: start + length }, limit);
    start += length + 1;
  }
}

/** Units that cover all of the span: text that is in no node goes with the node before it. */
function unitsCovering(syntax: Syntax, span: Extent, children: Node[]): Unit[] {
  const nodes = syntax
    .flatten(children, (node) => BODY.test(node.type))
    .filter(({ startIndex, endIndex }) => endIndex > Math.max(span.start, startIndex) && startIndex < span.end);
  const units: Unit[] = [];
  const addAlone = (node: Node): void => {
    units.push({ node, nodes: [node], start: node.startIndex, end: node.endIndex });
  };
  let taken = 0;
  for (let index = 0; index < nodes.length; index++) {
    const node = nodes[index] as Node;
    if (isComment(node) || syntax.isPrefix(node)) continue;
    // Comments that did not fit with a keyword or a name are units of their own.
    const unit = node.childCount > 0 ? syntax.unitAt(nodes, index, taken) : undefined;
    for (const loose of nodes.slice(taken, unit?.first ?? index + 1)) addAlone(loose);
    if (unit) units.push(unit);
    taken = unit?.next ?? index + 1;
    index = taken - 1;
  }
  for (const loose of nodes.slice(taken)) addAlone(loose);

  const cuts = units.map(({ start }, index) => {
    const lineStart = indentStart(syntax.text, start);
    return index === 0 ? span.start : Math.max(span.start, lineStart === -1 ? start : lineStart);
  });
  return units
    .map((unit, index) => ({
      ...unit,
      ...trim(syntax.text, { start: cuts[index] as number, end: cuts[index + 1] ?? span.end }),
    }))
    .filter(({ start, end }) => start < end);
}

/** Joins the atoms of each line, so that a cut falls within a line only if that is too long. */
function joinAtomsByLine(text: string, atoms: Atom[], limit: PieceLimit): Atom[] {
  const lines: Atom[] = [];
  for (let first = 0, next = 1; first < atoms.length; first = next++) {
    while (next < atoms.length && indentStart(text, (atoms[next] as Atom).start) === -1) next++;
    const line = atoms.slice(first, next);
    const fits =
      line.length > 1 && limit.fits(text, { start: (line[0] as Atom).start, end: (line.at(-1) as Atom).end });
    for (const atom of fits ? [line.reduce((left, right) => joinAtoms(text, left, right))] : line) lines.push(atom);
  }
  return lines;
}

function mergeAtoms(text: string, atoms: Atom[], limit: PieceLimit): Atom[] {
  const parts: Atom[] = [];
  for (const atom of atoms) {
    const last = parts.at(-1);
    if (last && limit.fits(text, { start: last.start, end: atom.end }) && belongTogether(text, last, atom, limit)) {
      parts[parts.length - 1] = joinAtoms(text, last, atom);
    } else parts.push(atom);
  }
  return parts;
}

/** The parts of a definition that is split hold nothing else, so that their symbol is true. */
function belongTogether(text: string, left: Atom, right: Atom, limit: PieceLimit): boolean {
  if (isClosing(text, right)) return true;
  if (left.splitDepth !== right.splitDepth || sharedDepth(left, right) < left.splitDepth) return false;
  return !right.isEdge || limit.share(text, left) < MIN_FILL;
}

function joinAtoms(text: string, left: Atom, right: Atom): Atom {
  if (isClosing(text, right)) return { ...left, end: right.end };
  const depth = sharedDepth(left, right);
  return { ...left, end: right.end, path: left.path.slice(0, depth), splitDepth: Math.min(left.splitDepth, depth) };
}

const isClosing = (text: string, { start, end }: Extent): boolean => CLOSING.test(text.slice(start, end));

function sharedDepth(left: Atom, right: Atom): number {
  let depth = 0;
  while (depth < left.path.length && left.path[depth] === right.path[depth]) depth++;
  return depth;
}
