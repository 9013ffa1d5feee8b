import type { Blob } from "../../blob/blob.js";
import { canonicalType, extensionOf, hasExtension, normalizeExtension } from "../../blob/mime.js";
import { interpreterOf, typeOfShebang } from "../../blob/shebang.js";
import { type CodeLanguage, languageNamed, languageOfType } from "./languages.js";
import type { CodeOptions } from "./options.js";

/** C and C++ share .h. These lines are C++ alone. */
const CPP_LINE =
  /^[ \t]{0,16}(?:(?:inline )?namespace(?: [\w:]+)?(?: \w+\(\w*\))?\s{0,4}\{|template ?<|class \w[\w ]{0,200}\s{0,4}[:{]|(?:public|private|protected):)/m;

export function chooseLanguage(blob: Blob, text: string, options: CodeOptions): CodeLanguage | undefined {
  const { language, languages: own = [] } = options;
  const found = detectLanguage(blob, text, own);
  const named = language === undefined ? undefined : languageNamed(language, own);
  // "typescript" has two grammars, and a .tsx file keeps its own.
  return !named || (named.name === language && named.name === found?.name) ? found : named;
}

function detectLanguage(blob: Blob, text: string, own: CodeLanguage[]): CodeLanguage | undefined {
  const { name = "", mimeType = "" } = blob;
  const byName =
    own.find(({ extensions }) => extensions?.some((extension) => hasExtension(name, normalizeExtension(extension)))) ??
    languageOfType(canonicalType(mimeType));
  const isCppHeader = byName === languageOfType("text/x-c") && extensionOf(name) === "h" && CPP_LINE.test(text);
  const found =
    (isCppHeader ? languageOfType("text/x-c++") : byName) ??
    own.find(({ interpreters }) => interpreters?.includes(interpreterOf(text) ?? "")) ??
    languageOfType(typeOfShebang(text));
  return own.find((language) => language.name === found?.name && !own.includes(found)) ?? found;
}
