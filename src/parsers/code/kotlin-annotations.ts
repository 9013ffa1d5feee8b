/** Arguments with brackets nested this deep, as in `@Entity(keys = [Key(parent = of(a))])`, are understood. */
const MAX_NESTING = 4;

function bracketed(depth: number): string {
  const inner = depth > 1 ? `|${bracketed(depth - 1)}` : "";
  return String.raw`\((?:[^()"]|"(?:[^"\\\n]|\\.)*"${inner}){0,4000}\)`;
}

const ANNOTATION = String.raw`@(?!file:)[\w.:]+(?:${bracketed(MAX_NESTING)})?(?:\s|//[^\n]*\n){1,200}`;
const DECLARATION = String.raw`(?:[a-z]+ ){0,6}(?:fun|class|object|interface|typealias)\b`;
const ANNOTATED = new RegExp(String.raw`^([ \t]{0,64})(?:${ANNOTATION}){1,16}(?=${DECLARATION})`, "gm");
const MODIFIER = "open ";

/**
 * The grammar often takes an annotated declaration for an expression, and joins it to the next one. This shows it a
 * modifier in the place of the annotations, and moves no character.
 */
export function hideAnnotations(text: string): string {
  return text.replace(ANNOTATED, (all, indent: string) =>
    all.length < indent.length + MODIFIER.length ? all : (indent + MODIFIER).padEnd(all.length),
  );
}
