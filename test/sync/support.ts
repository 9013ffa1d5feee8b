import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  Blob,
  type Change,
  GenericLoader,
  type LoadOptions,
  type SyncOptions,
  type SyncStore,
  sync,
  type Warning,
} from "../../src/index.js";
import { folderWith } from "../support/files.js";

export const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

export function apply(index: Map<string, string>, changes: Change[]) {
  for (const change of changes) {
    if (change.type === "delete") for (const id of change.ids) index.delete(id);
    else for (const { id, pageContent } of change.documents) index.set(id!, pageContent);
  }
  return index;
}

/** A folder, a state and an index. `run` gives each change as `+text` or `-text`. */
export function setUp(files: Record<string, string>, store?: SyncStore) {
  const root = folderWith(files);
  const path = join(folderWith(), "state.jsonl");
  const index = new Map<string, string>();
  const warnings: Warning[] = [];
  const start = (options: LoadOptions = {}, source: any = root, more: Partial<SyncOptions> = {}) =>
    sync(GenericLoader.from(source, { onWarning: (warning) => warnings.push(warning), ...options }), {
      state: store ?? path,
      ...more,
    });
  async function run(options?: LoadOptions, source?: any, more?: Partial<SyncOptions>) {
    const told: string[] = [];
    for await (const change of start(options, source, more)) {
      if (change.type === "delete") told.push(...change.ids.map((id) => `-${index.get(id)}`));
      else for (const { pageContent } of change.documents) told.push(`+${pageContent}`);
      apply(index, [change]);
    }
    return told;
  }
  const write = (name: string, text: string | Uint8Array) => writeFileSync(join(root, name), text);
  return { root, path, index, warnings, start, run, write };
}

/** A source whose blobs count how often they are opened. */
export function shelf(items: Record<string, string>) {
  const source = {
    opened: 0,
    items,
    fault: undefined as ((context: any) => void) | undefined,
    async *yieldBlobs(context: any) {
      for (const [name, text] of Object.entries(source.items)) {
        yield new Blob({
          source: name,
          version: text,
          async *open() {
            source.opened++;
            yield Buffer.from(text);
          },
        });
      }
      source.fault?.(context);
    },
  };
  return source;
}

/** Files named `0.txt` and up, each with a text of its own. */
export const numbered = (count: number, prefix = "") =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${prefix}${at}.txt`, `text ${prefix}${at}`]));

/** Gives each document the id before the colon in its text, as a table's key would be. */
export const OWN_IDS = {
  version: "1",
  async *transform(documents: any) {
    for await (const document of documents) yield { ...document, id: document.pageContent.split(":")[0] };
  },
};

/** An index and an embedder in memory. `fail` is asked before and after each piece of their work. */
export function memoryIndex({ updates = true, fail = () => {} } = {}) {
  const rows = new Map<string, any>();
  const calls: string[] = [];
  const texts: string[] = [];
  const work = (name: string, each: (item: any) => unknown) => async (items: any[]) => {
    calls.push(`${name} ${items.length}`);
    for (const item of items) {
      fail();
      each(item);
    }
    fail();
  };
  const updateMetadata = work(
    "update",
    ({ id, metadata }) => rows.has(id) && rows.set(id, { ...rows.get(id), metadata }),
  );
  const index = {
    upsert: work("upsert", (document) => rows.set(document.id, document)),
    delete: work("delete", (id) => rows.delete(id)),
    ...(updates && { updateMetadata }),
  };
  const embedder = {
    async embedDocuments(given: string[]) {
      fail();
      texts.push(...given);
      return given.map(vectorOf);
    },
    embedQuery: async (text: string) => vectorOf(text),
  };
  return { rows, calls, texts, index, embedder };
}

export const vectorOf = (text: string) => [
  text.length,
  [...text].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 9973, 1),
];

/** What an index that is current holds. */
export async function freshRows(loader: GenericLoader) {
  return new Map(
    (await loader.load()).map((document) => [document.id, { ...document, embedding: vectorOf(document.pageContent) }]),
  );
}
