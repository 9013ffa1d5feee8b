/** `#if` and its kin, up to a comment. The grammars know them only between whole statements. */
const CONDITIONAL = /^[ \t]{0,32}#[ \t]{0,32}(if|el|endif)(?:\\\r?\n|[^\n/]|\/(?![/*])){0,4000}/gm;
/** A line such as `__BEGIN_DECLS`, and the macro in `class API Cart {` or in `namespace std VISIBLE(default) {`. */
const MISLEADING_MACRO = new RegExp(
  [
    /^([ \t]{0,16})(?=\w{0,64}(?:BEGIN_|END_|_BEGIN\b|_END\b))[A-Z_][A-Z\d_]*(?=[ \t]*\r?\n(?!\s{0,64}[,)=]))/,
    /\b((?:class|struct) )[A-Z_][A-Z\d_]{2,}(?= (?!final\b)[A-Za-z_]\w*(?: final)?\s{0,64}(?:\{|:[^:]))/,
    /\b(namespace \w+ )[A-Z_][A-Z\d_]*(?:\(\w*\))?(?=\s{0,64}\{)/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gm",
);
/** Libraries that support old compilers spell newer keywords as macros, such as `BOOST_NOEXCEPT`. */
const KEYWORD_MACRO =
  /_(?:(CONSTEXPR|NODISCARD|INLINE)|NOEXCEPT|NOTHROW|OVERRIDE|THROW)\b(?!\()(?<=(?<!#[ \t]{0,8}\w{1,8}[ \t]{1,8})\b([A-Z_][A-Z\d_]{0,48}))/g;

const blank = (text: string): string => text.replace(/[^\n]/g, " ");

/**
 * The C and C++ grammars do not run the preprocessor, and its commonest uses make them lose a class or take a
 * namespace for a function. This hides those uses from them, and moves no character.
 */
export function hidePreprocessor(text: string): string {
  const plain = hideConditionals(text)
    .replace(MISLEADING_MACRO, (all, line, type, namespace) => (line ?? type ?? namespace).padEnd(all.length))
    // In a string, the grammars take a backslash before LF but not before CRLF.
    .replaceAll("\\\r\n", " \\\n");
  let hidden = "";
  for (const match of plain.matchAll(KEYWORD_MACRO)) {
    const [ending, leadsDefinition, macro = ""] = match;
    // A keyword in its place keeps the macro within the definition that it starts.
    const keyword = leadsDefinition ? "inline" : "";
    hidden += plain.slice(hidden.length, match.index + ending.length - macro.length) + keyword.padEnd(macro.length);
  }
  return hidden + plain.slice(hidden.length);
}

/**
 * All branches stay where each holds whole statements. Where the first stops within one, as when two
 * signatures share a body, the others are hidden with their directives.
 */
function hideConditionals(text: string): string {
  let result = "";
  /** How many conditionals are open in the branches that are being hidden. */
  let hiding = 0;
  for (const { 0: directive, 1: kind, index } of text.matchAll(CONDITIONAL)) {
    const before = text.slice(result.length, index);
    result += (hiding > 0 ? blank(before) : before) + blank(directive);
    if (hiding > 0) hiding += kind === "if" ? 1 : kind === "endif" ? -1 : 0;
    else if (kind === "el" && endsWithinStatement(before)) hiding = 1;
  }
  return result + text.slice(result.length);
}

function endsWithinStatement(code: string): boolean {
  const lines = code.trimEnd().split("\n");
  if (lines.at(-2)?.trimEnd().endsWith("\\")) return false;
  const last = (lines.at(-1) ?? "").split(/\/[/*]/, 1)[0]?.trim() ?? "";
  return !/^$|^[#*]|[;}]$|\*\/$/.test(last);
}
