/** A macro that defines a test, as those of GoogleTest, Catch2, doctest and Boost do, with the body's brace after it. */
const MACRO = String.raw`((?:[A-Z]+_){0,4}(?:TEST|SCENARIO)(?:_[A-Z]+){0,4})[ \t]?\(((?:[^()"{};]|"(?:[^"\\\n]|\\.)*"){1,400})\)(?=\s{0,64}\{)`;
const AT_LINE_START = new RegExp(String.raw`^([ \t]{0,32})${MACRO}`, "gm");
const HERE = new RegExp(MACRO, "y");
const SIGNATURE = "int t()";

/** Shows the grammar a plain function in the place of each test, and moves no character. */
export function hideTestMacros(text: string): string {
  if (!text.includes("TEST") && !text.includes("SCENARIO")) return text;
  return text.replace(AT_LINE_START, (all, indent: string) => (indent + SIGNATURE).padEnd(all.length));
}

/** The name of the test that starts at `at`, as its runner prints it: `Suite.Name`, or its description. */
export function testName(text: string, at: number): string | undefined {
  HERE.lastIndex = at;
  const [, macro, list] = HERE.exec(text) ?? [];
  if (list === undefined) return undefined;
  const description = /"((?:[^"\\]|\\.)+)"/.exec(list)?.[1];
  const names = list.split(",").map((name) => name.trim());
  // After the name, Boost takes a fixture or decorators.
  return description ?? names.slice(0, macro?.startsWith("BOOST_") ? 1 : 2).join(".");
}
