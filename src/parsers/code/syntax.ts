import type { Node } from "web-tree-sitter";
import { skipBlankBack } from "../../core/blanks.js";
import type { Extent } from "../../core/extents.js";
import type { CodeLanguage } from "./languages.js";
import { type Named, nameOfNode, type Refinement, refinementOf } from "./refinements.js";
import { indentStart, lineAround, shorten, TRAILER_REACH } from "./spans.js";

/** A node with the comments and attributes that go with it. */
export interface Unit extends Extent {
  node: Node;
  /** All of its nodes, in order. */
  nodes: Node[];
}

/** `export declare namespace` is three deep. More than this is not a declaration. */
const MAX_WRAPPERS = 4;
/** Spares a walk down the tree where the line above is plainly code. */
const MAY_END_COMMENT = /^[#/*-]|\*\/$/;
const BLANK_LINE = /^(?:[ \t]*\r?\n){2}[ \t]*$/;
const ABOUT_FILE = /^\/\*{3}|copyright|licen[cs]e|@(?:file|module|typedef|(?:def|addto)group)/i;
/** A shebang, or an editor's mode line such as `# -*- coding: latin-1 -*-`. */
const FILE_DIRECTIVE = /^(?:#!|\S{1,2} ?-\*-)/;
const ONE_LINE_END = /^[ \t]*\r?\n[ \t]*$/;

export const isComment = (node: Node): boolean => node.type.includes("comment");

/** Reads the nodes of one text by its language's row. */
export class Syntax {
  readonly #refinement: Refinement;

  constructor(
    readonly text: string,
    private readonly language: CodeLanguage,
  ) {
    this.#refinement = refinementOf(language);
  }

  /** What the node defines, if anything. */
  identify(node: Node, depth = 0): Named | undefined {
    // A keyword can have the type of the node that it starts, as Ruby's `module` has.
    if (!node.isNamed) return undefined;
    const { type } = node;
    const refined = this.#refinement.identify?.(node, type, this.text);
    if (refined === false) return undefined;
    if (refined) return refined;
    if (this.language.definitions.includes(type)) return nameOfNode(node);
    if (depth === MAX_WRAPPERS || !this.language.wrappers?.includes(type)) return undefined;
    for (const child of node.namedChildren) {
      const inner = this.identify(child, depth + 1);
      if (inner) return this.#refinement.rename?.(node, inner) ?? inner;
    }
    return undefined;
  }

  symbolOf({ symbol }: Named): string {
    return shorten(symbol.replace(/\s+/g, " "));
  }

  isContainer(node: Node, depth = 0): boolean {
    const { type } = node;
    if (this.language.containers?.includes(type)) return this.#refinement.opens?.(node) ?? true;
    if (depth === MAX_WRAPPERS || !this.language.wrappers?.includes(type)) return false;
    const inner = node.lastNamedChild;
    return inner !== null && this.isContainer(inner, depth + 1);
  }

  /** The nodes with each that `opens` replaced by its children, however deep. */
  flatten(nodes: Node[], opens: (node: Node) => boolean): Node[] {
    const flat: Node[] = [];
    const waiting = nodes.toReversed();
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      const children = opens(node) ? node.children : [];
      if (children.length === 0) flat.push(node);
      for (let index = children.length - 1; index >= 0; index--) waiting.push(children[index] as Node);
    }
    return flat;
  }

  /** The node at `index` with what belongs to it, of the nodes from `floor` on. `next` is the first that is left. */
  unitAt(nodes: Node[], index: number, floor: number): Unit & { first: number; next: number } {
    const node = nodes[index] as Node;
    let first = index;
    while (first > floor && this.#leads(nodes, first - 1)) first--;
    let end = skipBlankBack(this.text, node.startIndex, node.endIndex);
    let next = index + 1;
    for (let after = nodes[next]; after && this.#trails(after, end); after = nodes[++next]) {
      end = skipBlankBack(this.text, after.startIndex, after.endIndex);
    }
    return { node, nodes: nodes.slice(first, next), start: (nodes[first] as Node).startIndex, end, first, next };
  }

  isPrefix(node: Node): boolean {
    return this.language.prefixes?.includes(node.type) || (this.#refinement.isPrefix?.(node) ?? false);
  }

  /** Some grammars put a doc comment at the end of the node before it. Gives the start with such comments. */
  startWithStrayComments(before: Node, start: number): number {
    const { text } = this;
    const lineStart = indentStart(text, start);
    if (lineStart < 2 || !MAY_END_COMMENT.test(lineAround(text, lineStart - 2, { start: 0, end: lineStart })))
      return start;
    const indent = start - lineStart;
    let found = start;
    for (let parent: Node | null = before; parent && this.#isJustAbove(parent, found); ) {
      const last: Node | null = parent.lastChild;
      if (!last || !isComment(last)) {
        parent = last;
        continue;
      }
      for (const child of parent.children.toReversed()) {
        const isOwn = child.startIndex - indentStart(text, child.startIndex) <= indent;
        if (!isOwn || !this.#isDocComment(child, found)) return found;
        found = child.startIndex;
      }
      break;
    }
    return found;
  }

  /** Whether the node at `index` belongs to the one after it. */
  #leads(nodes: Node[], index: number): boolean {
    const node = nodes[index] as Node;
    if (node.hasError) return false;
    if (this.isPrefix(node) || this.#isDocComment(node, (nodes[index + 1] as Node).startIndex)) return true;
    // As in `#[inline] // because`.
    return index > 0 && isComment(node) && this.isPrefix(nodes[index - 1] as Node);
  }

  /** A comment on lines of its own with no blank line below it, unless it speaks of the whole file. */
  #isDocComment(node: Node, below: number): boolean {
    const { text } = this;
    const start = node.startIndex;
    if (!isComment(node) || indentStart(text, start) === -1) return this.#refinement.documents?.(node) ?? false;
    const opening = text.slice(start, start + 6);
    if (FILE_DIRECTIVE.test(opening) || this.#refinement.isFileComment?.(opening.slice(0, 3))) return false;
    // Its marks make /** */ a doc comment even above a blank line, unless it is the file's own.
    if (start > 0 && text.startsWith("/**", start) && BLANK_LINE.test(text.slice(node.endIndex, below))) {
      return !text.startsWith("/*", below) && !ABOUT_FILE.test(text.slice(start, node.endIndex));
    }
    const isOnSameLine = indentStart(text, below) === -1 && skipBlankBack(text, start, below) <= node.endIndex;
    return isOnSameLine || this.#isJustAbove(node, below);
  }

  #isJustAbove(node: Node, below: number): boolean {
    return ONE_LINE_END.test(this.text.slice(skipBlankBack(this.text, node.startIndex, node.endIndex), below));
  }

  #trails(after: Node, end: number): boolean {
    if (after.type === "heredoc_body") return true;
    if (after.type !== ";" && !isComment(after)) return false;
    if (after.isMissing || /[\n\f]/.test(this.text.slice(end, after.startIndex))) return false;
    // A comment that code follows on its line is about that code.
    const commentEnd = skipBlankBack(this.text, after.startIndex, after.endIndex);
    return after.type === ";" || /^[ \t]*(?:[\r\n]|$)/.test(this.text.slice(commentEnd, commentEnd + TRAILER_REACH));
  }
}
