import { listFlags } from "../../dist/cli/flags.js";
import { COMMANDS } from "../../dist/cli/program.js";
import { DEFAULT_LIMITS } from "../../dist/core/limits.js";
import type { Rule } from "../../dist/core/options.js";
import { CLUSTER_RUNNER_RULES } from "../../dist/jobs/cluster-runner.js";
import { SELECTION_RULES } from "../../dist/loaders/selection-options.js";
import { REMOTE_RULES } from "../../dist/loaders/sources.js";
import { PARSER_RULES } from "../../dist/parsers/routing/create-parser.js";
import { LOAD_RULES, RUN_RULES } from "../../dist/pipeline/options.js";
import { type Field, fieldsOf, fieldsOfGroup, ownFieldsOf } from "./declarations.js";

type AnyRules = Record<string, Rule>;

const INTRODUCTION = `# Options

This page lists every option. An unknown option, a wrong value, or two options that contradict each other fail with
\`INVALID_OPTION\`. An option that is true or false is off unless its row says otherwise. The page is made from the source
by \`npm run docs\`.

## Loading

\`loadDocuments\`, \`convert\` and \`GenericLoader.from\` take all of these. A name such as \`csv.delimiter\` stands for
\`{ csv: { delimiter } }\`. The [command line](command-line.md#flags) has a flag for most.`;

const LOADING: Record<string, AnyRules> = {
  "Which files": SELECTION_RULES,
  Running: RUN_RULES,
  Parsing: PARSER_RULES,
  "Stores and the web": REMOTE_RULES,
};

/** For each heading: what takes the options, and the interfaces that declare them. */
const OTHERS: [title: string, text: string, fields: Field[]][] = [
  [
    "Splitters",
    "Only `StructureSplitter` takes `context`. See [Splitting](splitting.md).",
    fieldsOf("StructureSplitterOptions"),
  ],
  ["scalarMetadata", "", fieldsOf("ScalarMetadataOptions")],
  ["WorkerPool", "See [In an application](applications.md#a-pool-of-workers).", fieldsOf("WorkerPoolOptions")],
  ["sync and syncIndex", "See [Sync](sync.md).", fieldsOf("SyncOptions")],
  ["syncIndex alone", "", ownFieldsOf("SyncIndexOptions")],
  ["embed", "See [Embedding and clustering](embedding-and-clustering.md).", fieldsOf("EmbedOptions")],
  ["OpenAiEmbedder", "", fieldsOf("OpenAiEmbedderOptions")],
  ["TransformersEmbedder", "", fieldsOf("TransformersEmbedderOptions")],
  ["ClipEmbedder and ClapEmbedder", "", fieldsOf("ClipEmbedderOptions")],
  ["LsaEmbedder.fit", "", fieldsOf("LsaOptions")],
  ["cluster", "", fieldsOf("ClusterOptions")],
  ["reduceDimensions", "", fieldsOf("ReduceOptions")],
  ["TranscriptionParser", "", fieldsOf("TranscriptionOptions")],
  ["fromBlocks", "See [Extending](extending.md#a-parser-with-structure).", fieldsOf("FromBlocksOptions")],
  [
    "renderPage",
    "It also takes `allow`, `limits` and the options of stores. See [Pictures](pictures.md).",
    ownFieldsOf("RenderPageOptions"),
  ],
  ["Blob.fromData and Blob.fromPath", "", fieldsOf("BlobOptions")],
  [
    "Queue workers and clients",
    "They also take the options for loading that the [queue's page](queue.md) names.",
    fieldsOf("BrokerOptions"),
  ],
  ["The queue's tls", "", fieldsOf("BrokerTlsOptions")],
  ["runLoadWorker", "", ["AllowOptions", "ConsumerOptions", "LoadWorkerOptions"].flatMap(ownFieldsOf)],
  ["submitLoad", "", ["LoadJobsOptions", "SubmitLoadOptions", "ChunkingOptions"].flatMap(ownFieldsOf)],
  [
    "runClusterWorker",
    "",
    [
      ...["AllowOptions", "ConsumerOptions", "ReportOptions", "ClusterWorkerOptions", "EmbedderChoice"].flatMap(
        ownFieldsOf,
      ),
      ...ownFieldsOf("ArrangeOptions").filter(({ name }) => name in CLUSTER_RUNNER_RULES),
    ],
  ],
  ["submitCluster", "", ownFieldsOf("SubmitClusterOptions")],
];

/** For the fields that mean the same everywhere, and so have no comment. */
const USUAL_MEANINGS: Record<string, string> = {
  signal: "Stops the work when it aborts.",
  metadata: "Added to the document.",
  onWarning: "Is called with each warning.",
};

const code = (text: string): string => `\`${text}\``;
const sentence = (help?: string): string | undefined => help && `${help.charAt(0).toUpperCase()}${help.slice(1)}.`;

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

function meaningOf(name: string, ...candidates: (string | undefined)[]): string {
  const meaning = [...candidates, USUAL_MEANINGS[name]].find(Boolean);
  if (!meaning) throw new Error(`The option "${name}" needs a doc comment, or a flag with help.`);
  return meaning;
}

/** A row for each rule, and for each rule in a group. */
function loadingRows(rules: AnyRules, fields: Field[], group?: string): string[][] {
  return Object.entries(rules).flatMap(([name, rule]) => {
    const inner = rule.group ? loadingRows(rule.group, fieldsOfGroup(name), name) : [];
    if (rule.group && !rule.skipsGroup) return inner;
    const path = group ? `${group}.${name}` : name;
    const field = fields.find((field) => field.name === name);
    const flag = listFlags(LOAD_RULES).find((flag) => flag.path.join(".") === path);
    const limit = group === "limits" ? DEFAULT_LIMITS[name as keyof typeof DEFAULT_LIMITS] : undefined;
    const isFormat = group && name === "format";
    const meaning = isFormat
      ? "Overrides the general `format`."
      : meaningOf(path, field?.comment, sentence(rule.flag?.help), USUAL_MEANINGS[name]);
    const type = rule.expected.startsWith("one of") ? undefined : field?.type;
    const row = [
      code(path),
      type ? code(type) : rule.expected.replace(/^one of /, "").replace(/"[^"]*"/g, code),
      limit ? `${meaning} Default: ${limit.toLocaleString("en-US")}.` : meaning,
      flag ? code(`--${/Default: true/.test(meaning) ? "no-" : ""}${flag.name}`) : "",
    ];
    return [row, ...inner];
  });
}

export async function optionsReference(): Promise<string> {
  const commands = await Promise.all(
    Object.entries(COMMANDS).map(async ([name, { load }]) => ({ name, ...(await load()) })),
  );
  const flags = commands.flatMap(({ name, sections }) =>
    Object.values(sections).flatMap((rules) => listFlags(rules).map((flag) => ({ ...flag, command: name }))),
  );
  const helpFor = (name: string): string | undefined => flags.find(({ path }) => path.join(".") === name)?.help;

  const parts = [INTRODUCTION];
  const loadFields = ["RunOptions", "LoadOptions", "OutputOptions", "OcrChoice", "PasswordOptions"].flatMap(fieldsOf);
  const listed = new Set<string>();
  for (const [title, rules] of Object.entries(LOADING)) {
    const rows = loadingRows(rules, loadFields).filter(([name = ""]) => !listed.has(name) && listed.add(name));
    parts.push(`### ${title}`, table(["Option", "Value", "Meaning", "Flag"], rows));
  }
  const missing = loadingRows(LOAD_RULES, loadFields).find(([name = ""]) => !listed.has(name));
  if (missing) throw new Error(`The option ${missing[0]} is in no section of the reference.`);

  for (const [title, text, fields] of OTHERS) {
    const rows = fields.map(({ name, type, comment }) => [
      code(name),
      code(type),
      meaningOf(name, comment, USUAL_MEANINGS[name], sentence(helpFor(name))),
    ]);
    parts.push(`## ${title}`, text, table(["Option", "Value", "Meaning"], rows));
  }

  const loadFlags = new Set(listFlags(LOAD_RULES).map(({ name }) => name));
  const byFlag = new Map<string, string[]>();
  for (const { name, placeholder, help, command } of flags.filter(({ name }) => !loadFlags.has(name))) {
    const key = JSON.stringify([code(`--${name}${placeholder ? ` ${placeholder}` : ""}`), sentence(help)]);
    byFlag.set(key, [...(byFlag.get(key) ?? []), code(command)]);
  }
  const rows = [...byFlag].map(([key, commands]) => [...JSON.parse(key), commands.join(", ")]);
  parts.push("## The commands' own flags", "A default is in brackets.", table(["Flag", "Meaning", "Commands"], rows));
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
