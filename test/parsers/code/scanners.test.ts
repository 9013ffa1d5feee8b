import { expect, test } from "vitest";
import { assertNothingLost, parse } from "./support.js";

test.each([
  [
    "quotes and comments",
    ["SELECT ';', \";\", [a;b] /* ; */ -- ;\nFROM t;", "SELECT 'C:\\';", "SELECT E'\\';';"],
    "\n",
  ],
  [
    "MySQL's escapes",
    ["INSERT INTO `t` VALUES ('a\\';', \"\\\";\");", "# why;\nSELECT 1;", "/*!40101 SET a=1 */;"],
    "\n",
  ],
  ["one line", ["BEGIN;", "SELECT 1;", "COMMIT;"], " "],
  ["transactions", ["BEGIN TRANSACTION;", "UPDATE t SET a = 1;", "END;"], "\n"],
  ["dollar quotes", ["DO $a$ BEGIN PERFORM $$;$$; END $a$;", "SELECT $1;"], "\n"],
  ["rows after COPY", ["COPY t (a) FROM stdin;\nit's; raw\n\\.", "SELECT 1;"], "\n\\connect other\n"],
  ["declarations", ["CREATE PROCEDURE p IS\n n NUMBER;\nBEGIN\n NULL;\nEND;", "SELECT 1;"], "\n"],
  ["a test for null", ["CREATE TRIGGER t AFTER UPDATE ON a WHEN (n IS NULL) EXECUTE FUNCTION f();", "SELECT 1;"], "\n"],
  ["a rule", ["CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2);", "SELECT 3;"], "\n"],
  [
    "nested blocks",
    [
      "CREATE PROCEDURE p() BEGIN\nIF a THEN SELECT 1; END IF;\nCASE a WHEN 1 THEN SELECT 2; END CASE;\nEND;",
      "CALL p();",
    ],
    "\n",
  ],
  ["SQL Server's batches", ["CREATE PROC p AS\nSELECT 1;\nSELECT 2;", "SELECT 3", "SELECT 4"], "\nGO\n"],
  [
    "Oracle's blocks",
    ["CREATE PROCEDURE p IS\n n NUMBER;\nBEGIN\n NULL;\nEND;", "SELECT q'[it's;]' FROM dual;"],
    "\n/\n",
  ],
])("SQL is cut into statements despite %s", async (_, statements, between) => {
  const text = statements.join(between);
  const { definitions, documents } = await parse("a.sql", text);
  expect(definitions.map(({ pageContent }) => pageContent)).toEqual(statements);
  assertNothingLost(text, documents);
});

test.each(["$$", "//"])("MySQL's DELIMITER %s is followed", async (mark) => {
  const routine = `CREATE DEFINER=\`a\`@\`b\` PROCEDURE \`p\`() BEGIN SELECT 1; END${mark}`;
  const { definitions, symbols } = await parse("a.sql", `DELIMITER ${mark}\n${routine}\nDELIMITER ;\nCALL p();`);
  expect(definitions.map(({ pageContent }) => pageContent)).toEqual([routine, "CALL p();"]);
  expect(symbols).toEqual(["p", "CALL"]);
});

test("COBOL in free format has its own comment mark", async () => {
  const text = [
    "identification division.\nprogram-id. a.\nenvironment division.\nfile-control.\nprocedure division.",
    "main section.\n  perform show.\n  exit.\n*> Shows it.\nshow. display\n  total.\nend program a.",
  ].join("\n");
  const { symbols, definitions, rest } = await parse("a.cob", text);
  expect(symbols).toEqual(["main", "show"]);
  expect(definitions[1]!.pageContent).toBe("*> Shows it.\nshow. display\n  total.");
  expect(rest).toContain("*> Code for: main section.\n*> Code for: show. display\nend program a.");
});

test("a COBOL copybook's paragraphs are found, and columns 73 to 80 are not read", async () => {
  const lines = ["       A-1.", "           MOVE 1 TO", "               X.", "       B-1.", "           EXIT."];
  const { symbols } = await parse("a.cpy", lines.map((line) => `${line.padEnd(72)}COPY0001`).join("\n"));
  expect(symbols).toEqual(["A-1", "B-1"]);
});
