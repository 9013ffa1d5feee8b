import type { Connection, Table } from "@lancedb/lancedb";
import type { Document, Index } from "docsluice";

/** LanceDB fixes a table's columns by its first rows, and formats differ in their keys, so metadata is one column. */
const columnsOf = ({ id, metadata }: Document) => ({ id, source: metadata.source, metadata: JSON.stringify(metadata) });

const sqlString = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** A table of LanceDB as an index. The first batch makes it. */
export async function lanceIndex(database: Connection, name: string): Promise<Index> {
  let table: Table | undefined = (await database.tableNames()).includes(name)
    ? await database.openTable(name)
    : undefined;
  return {
    async upsert(documents) {
      const rows = documents.map((each) => ({ ...columnsOf(each), text: each.pageContent, vector: each.embedding }));
      if (table) await table.mergeInsert("id").whenMatchedUpdateAll().whenNotMatchedInsertAll().execute(rows);
      else table = await database.createTable(name, rows);
    },
    updateMetadata: async (documents) =>
      table?.mergeInsert("id").whenMatchedUpdateAll().execute(documents.map(columnsOf)),
    delete: async (ids) => table?.delete(`id IN (${ids.map(sqlString).join(", ")})`),
  };
}
