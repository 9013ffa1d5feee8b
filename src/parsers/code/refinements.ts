import type { Node } from "web-tree-sitter";
import { hidePreprocessor } from "./c-preprocessor.js";
import { hideAnnotations } from "./kotlin-annotations.js";
import { type CodeLanguage, isBuiltIn } from "./languages.js";
import { hideTestMacros, testName } from "./test-macros.js";

/** A definition's name, and a position on its signature line. */
export interface Named {
  symbol: string;
  at: number;
}

/** What a built-in language needs beyond its lists of node types. */
export interface Refinement {
  /** What the node defines; `false` if nothing, whatever the lists say; `undefined` to leave it to them. */
  identify?(node: Node, type: string, text: string): Named | false | undefined;
  /** A better name for the definition in a wrapper. */
  rename?(wrapper: Node, inner: Named): Named | undefined;
  /** Whether a container is looked through this time. */
  opens?(node: Node): boolean;
  isPrefix?(node: Node): boolean;
  /** Whether a node that is no comment documents the definition after it. */
  documents?(node: Node): boolean;
  /** Whether a comment that starts so is about the file. */
  isFileComment?(opening: string): boolean;
  /** What makes a piece from the middle of a file code. */
  preamble?: string;
  /** Text of the same length that the grammar reads better. */
  prepare?(text: string): string;
}

const ANONYMOUS = "(anonymous)";
/** No name is nested deeper than this in its declarator, nor a function in its wrapping calls. */
const MAX_STEPS = 12;
/** No declarator that people write is longer. */
const MAX_DECLARATOR = 400;

const field = (node: Node | null | undefined, name: string): Node | null => node?.childForFieldName(name) ?? null;
const named = (name: Node): Named => ({ symbol: name.text, at: name.startIndex });
const childOf = (node: Node | null | undefined, type: string): Node | undefined =>
  node?.namedChildren.find((child) => child.type === type);

export function nameOfNode(node: Node): Named {
  const name = field(node, "name") ?? node.namedChildren.find((child) => /identifier$/i.test(child.type));
  return name ? named(name) : { symbol: ANONYMOUS, at: node.startIndex };
}

const FUNCTIONS = new Set(["arrow_function", "function_expression", "generator_function", "class"]);
const SEEN_THROUGH = new Set(["parenthesized_expression", "as_expression", "satisfies_expression"]);

/** The built-in functions that call the function they are given, and return something else. */
const CALLS_BACK =
  /^(?:(?:flat)?[mM]ap|filter|reduce(?:Right)?|find(?:Last)?(?:Index)?|some|every|forEach|sort|toSorted|from|groupBy|replace(?:All)?|then|catch|finally|on|once|listen|subscribe|parse|stringify|set(?:Timeout|Interval|Immediate)|requestAnimationFrame)$/;

/** A function or class, bare or handed to a wrapper such as `memo(...)`, but not to `list.map(...)`. */
function isFunction(node: Node | null, depth = 0): boolean {
  if (!node || depth === MAX_STEPS) return false;
  const { type } = node;
  if (FUNCTIONS.has(type)) return true;
  if (SEEN_THROUGH.has(type)) return isFunction(node.firstNamedChild, depth + 1);
  if (type === "assignment_expression") return isFunction(field(node, "right"), depth + 1);
  if (type !== "call_expression" || CALLS_BACK.test(calledName(node))) return false;
  return field(node, "arguments")?.namedChildren.some((argument) => isFunction(argument, depth + 1)) ?? false;
}

function calledName(call: Node): string {
  const callee = field(call, "function");
  return (callee?.type === "identifier" ? callee : field(callee, "property"))?.text ?? "";
}

const ECMASCRIPT: Refinement = {
  identify(node, type) {
    const assigned = (holder: Node, target: string, value: string): Named | undefined => {
      const name = isFunction(field(holder, value)) ? field(holder, target) : null;
      return name ? named(name) : undefined;
    };
    switch (type) {
      case "lexical_declaration":
      case "variable_declaration":
        return node.firstNamedChild ? assigned(node.firstNamedChild, "name", "value") : undefined;
      case "assignment_expression":
        return assigned(node, "left", "right");
      case "field_definition":
        return assigned(node, "property", "value");
      case "public_field_definition":
        return assigned(node, "name", "value");
      case "pair":
        return assigned(node, "key", "value");
      case "export_statement": {
        const value = field(node, "value");
        // `export default Cart` defines nothing.
        if (!value || value.type === "identifier") return undefined;
        const keyword = node.children.find((child) => child.type === "default") ?? node;
        return { symbol: field(value, "name")?.text ?? "default", at: keyword.startIndex };
      }
      default:
        return undefined;
    }
  },
};

/** The name inside `*(*name)(int)` and the like. */
function declaredName(node: Node): Named | undefined {
  let declarator = field(node, "declarator");
  for (let step = 0; declarator?.type.endsWith("declarator") && step < MAX_STEPS; step++) {
    declarator = field(declarator, "declarator") ?? declarator.lastNamedChild;
  }
  if (!declarator) return undefined;
  const whole = declarator.text.slice(0, MAX_DECLARATOR).replace(/(?<!operator ?)\(.*/s, "");
  // After an unknown macro, the grammar takes the return type for a part of the name.
  const symbol = /(?<!\S)(?:\S*operator\b.*|[\w:~]+)$/s.exec(whole)?.[0] ?? whole;
  return symbol === "" ? undefined : { symbol, at: declarator.startIndex + whole.length - symbol.length };
}

const C_FAMILY: Refinement = {
  prepare: (text) => hidePreprocessor(hideTestMacros(text)),
  identify(node, type, text) {
    if (type !== "function_definition") return type.endsWith("_specifier") && !field(node, "body") ? false : undefined;
    const symbol = testName(text, node.startIndex);
    return symbol ? { symbol, at: node.startIndex } : declaredName(node);
  },
  rename(wrapper, inner) {
    const name = wrapper.type === "type_definition" || inner.symbol === ANONYMOUS ? declaredName(wrapper) : undefined;
    return name && { symbol: name.symbol, at: inner.at };
  },
  opens: (node) => node.type !== "linkage_specification" || field(node, "body")?.type === "declaration_list",
};

/** `*Stack[T]` and `&'a Cart<T>` are named `Stack` and `Cart`. */
const bareTypeName = (type: Node | null): string =>
  (type?.text ?? ANONYMOUS).replace(/^(?:[*&(\s]|'\w+|mut |dyn )+/, "").replace(/(?<=\w)[[<].*/s, "");

const PYTHON_COMMENT_BLOCK = /(?<![^\n])([ \t]{0,64})#[^\r\n]*(?:\r?\n\1#[^\r\n]*){20,2000}/g;
const ELIXIR_DEFINITION = /^def(?:p|module|protocol|impl|macrop?|guardp?|delegate|np?)?$/;

const REFINEMENTS: Readonly<Record<string, Refinement>> = {
  // At each comment line the grammar reads on to the next code, so a long block is given to it as one line.
  python: { prepare: (text) => text.replace(PYTHON_COMMENT_BLOCK, (block) => block.replace(/[\r\n]/g, " ")) },
  javascript: ECMASCRIPT,
  typescript: ECMASCRIPT,
  c: C_FAMILY,
  cpp: C_FAMILY,
  go: {
    identify(node, type) {
      if (type !== "method_declaration") return undefined;
      const { symbol, at } = nameOfNode(node);
      return { symbol: `${bareTypeName(field(field(node, "receiver")?.firstNamedChild, "type"))}.${symbol}`, at };
    },
  },
  kotlin: {
    // The grammar is older than this form.
    prepare: (text) => hideAnnotations(text.replaceAll("fun interface ", "interface     ")),
    identify: (node, type) =>
      type === "companion_object" && !childOf(node, "type_identifier")
        ? { symbol: "Companion", at: node.startIndex }
        : undefined,
    // The grammar often reads `@Name(...)` above a declaration as an expression of its own.
    isPrefix: (node) => node.type === "prefix_expression" && node.firstChild?.type === "annotation",
  },
  lua: {
    identify(node, type) {
      const value = type === "assignment_statement" ? childOf(node, "expression_list")?.firstNamedChild : undefined;
      const name = value?.type === "function_definition" ? node.firstNamedChild?.firstNamedChild : undefined;
      return name ? named(name) : undefined;
    },
  },
  perl: {
    identify: (node, type) => (type === "class_statement" && !childOf(node, "block") ? false : undefined),
    documents: (node) => node.type === "pod" && /^=(?:head[2-4]|item|func|method)/.test(node.text),
  },
  php: { preamble: "<?php\n" },
  ruby: {
    identify(node, type) {
      if (type === "singleton_class") return { symbol: field(node, "value")?.text ?? "self", at: node.startIndex };
      // As in `private def total`.
      const argument = type === "call" ? field(node, "arguments")?.firstNamedChild : undefined;
      return argument?.type.endsWith("method") ? nameOfNode(argument) : undefined;
    },
    // A module around classes is a namespace; one of methods alone is a definition.
    opens: (node) =>
      node.type !== "module" ||
      (field(node, "body")?.namedChildren.some(({ type }) => type === "class" || type === "module") ?? false),
    isPrefix: (node) => node.type === "call" && field(node, "method")?.text === "sig",
  },
  rust: {
    identify: (node, type) =>
      type === "impl_item" ? { symbol: bareTypeName(field(node, "type")), at: node.startIndex } : undefined,
    isFileComment: (opening) => opening === "//!" || opening === "/*!",
  },
  elixir: {
    identify(node, type) {
      if (type !== "call" || !ELIXIR_DEFINITION.test(field(node, "target")?.text ?? "")) return undefined;
      let head = childOf(node, "arguments")?.firstNamedChild;
      if (head?.type === "binary_operator" && field(head, "operator")?.type === "when") head = field(head, "left");
      if (head?.type === "call") head = field(head, "target");
      return { symbol: head?.text ?? ANONYMOUS, at: node.startIndex };
    },
    isPrefix: (node) => node.type === "unary_operator" && /^@(?:doc|spec|impl|deprecated)\b/.test(node.text),
  },
};

/** A language of the user's has none, even under a built-in's name, as its grammar may differ. */
export const refinementOf = (language: CodeLanguage): Refinement =>
  (isBuiltIn(language) && REFINEMENTS[language.name]) || {};
