import { normalizeExtension, typeOfExtension } from "../../blob/mime.js";

/** A language, as a tree-sitter grammar and the types of the nodes that matter in it. */
export interface CodeLanguage {
  /** What the documents' `language` says. */
  name: string;
  /** The path or `file:` URL of the grammar's `.wasm` file. */
  grammar: string;
  /** What starts a line comment. */
  comment: string;
  /** Nodes that become documents. */
  definitions: string[];
  extensions?: string[];
  /** Programs that a shebang may name, without their version. */
  interpreters?: string[];
  /** Nodes that are looked through for definitions, such as a namespace and its body. */
  containers?: string[];
  /** Nodes that are a definition when they hold one, such as an `export` statement. */
  wrappers?: string[];
  /** Nodes that belong to the definition after them, such as attributes. Comments always do. */
  prefixes?: string[];
}

/** @internal A row of the table. Its `grammar` is the name of a shipped one or of a scanner, or `component`. */
export interface BuiltInLanguage extends CodeLanguage {
  types: string[];
}

/** @internal A language of the user's may have a built-in one's name, but has no `types`. */
export const isBuiltIn = (language: CodeLanguage): boolean => "types" in language;

const list = (names = ""): string[] => names.split(/\s+/).filter(Boolean);

type Nodes = Partial<Record<"definitions" | "containers" | "wrappers" | "prefixes", string>>;

function row(name: string, types: string, comment: string, nodes: Nodes, grammar = name): BuiltInLanguage {
  return {
    name,
    types: list(types),
    grammar,
    comment,
    definitions: list(nodes.definitions),
    containers: list(nodes.containers),
    wrappers: list(nodes.wrappers),
    prefixes: list(nodes.prefixes),
  };
}

const ECMASCRIPT: Nodes = {
  definitions: `function_declaration generator_function_declaration class_declaration method_definition
    abstract_class_declaration interface_declaration enum_declaration type_alias_declaration function_signature`,
  containers: "internal_module module statement_block",
  wrappers: "export_statement ambient_declaration expression_statement",
  prefixes: "decorator",
};

const C_FAMILY: Nodes = {
  definitions: "function_definition struct_specifier union_specifier enum_specifier class_specifier concept_definition",
  containers: "namespace_definition linkage_specification declaration_list",
  wrappers: "template_declaration linkage_specification type_definition declaration field_declaration",
};

/** @internal What a list of node types cannot say, such as `const f = () => {}`, is in refinements.ts. */
export const LANGUAGES: readonly BuiltInLanguage[] = [
  row("python", "text/x-python", "#", {
    definitions: "function_definition class_definition",
    wrappers: "decorated_definition",
  }),
  row("javascript", "text/javascript text/jsx", "//", ECMASCRIPT),
  row("typescript", "text/x-typescript", "//", ECMASCRIPT),
  row("typescript", "text/tsx", "//", ECMASCRIPT, "tsx"),
  row("vue", "text/x-vue", "//", {}, "component"),
  row("svelte", "text/x-svelte", "//", {}, "component"),
  row("c", "text/x-c", "//", C_FAMILY),
  row("cpp", "text/x-c++", "//", C_FAMILY),
  row(
    "csharp",
    "text/x-csharp",
    "//",
    {
      definitions: `class_declaration struct_declaration interface_declaration enum_declaration record_declaration
        delegate_declaration method_declaration constructor_declaration property_declaration local_function_statement`,
      containers: `namespace_declaration file_scoped_namespace_declaration declaration_list
        preproc_if preproc_else preproc_elif`,
      wrappers: "global_statement",
    },
    "c_sharp",
  ),
  row("go", "text/x-go", "//", {
    definitions: "function_declaration method_declaration type_spec type_alias",
    wrappers: "type_declaration",
  }),
  row("java", "text/x-java", "//", {
    definitions: `class_declaration interface_declaration enum_declaration record_declaration
      annotation_type_declaration method_declaration constructor_declaration`,
  }),
  row("kotlin", "text/x-kotlin", "//", {
    definitions: "class_declaration object_declaration companion_object function_declaration type_alias",
  }),
  row("lua", "text/x-lua", "--", { definitions: "function_declaration", wrappers: "variable_declaration" }),
  row("perl", "text/x-perl", "#", {
    definitions: "subroutine_declaration_statement method_declaration_statement class_statement",
    containers: "package_statement block_statement block",
  }),
  row("ruby", "text/x-ruby", "#", {
    definitions: "method singleton_method class singleton_class module",
    containers: "module body_statement",
  }),
  row("rust", "text/x-rust", "//", {
    definitions: "function_item struct_item enum_item union_item trait_item impl_item type_item macro_definition",
    containers: "mod_item foreign_mod_item declaration_list",
    prefixes: "attribute_item",
  }),
  row("scala", "text/x-scala", "//", {
    definitions: `class_definition object_definition trait_definition enum_definition function_definition
      given_definition extension_definition type_definition`,
    containers: "package_clause package_object template_body",
  }),
  row("php", "text/x-php", "//", {
    definitions: `function_definition class_declaration interface_declaration trait_declaration enum_declaration
      method_declaration`,
    containers: "namespace_definition compound_statement if_statement",
  }),
  row("elixir", "text/x-elixir", "#", {}),
  row("bash", "text/x-shellscript", "#", { definitions: "function_definition", wrappers: "redirected_statement" }),
  row("sql", "text/x-sql", "--", {}),
  row("cobol", "text/x-cobol", "*>", {}),
];

/** @internal */
export const languageOfType = (type: string | undefined): BuiltInLanguage | undefined =>
  LANGUAGES.find(({ types }) => types.includes(type ?? ""));

/** @internal The language of this name, or else of this extension. */
export function languageNamed(given: string, own: readonly CodeLanguage[]): CodeLanguage | undefined {
  const key = normalizeExtension(given);
  return (
    [...own, ...LANGUAGES].find(({ name }) => name.toLowerCase() === key) ??
    own.find(({ extensions }) => extensions?.map(normalizeExtension).includes(key)) ??
    languageOfType(typeOfExtension(key === "c#" ? "cs" : key))
  );
}
