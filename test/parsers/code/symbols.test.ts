import { describe, expect, test } from "vitest";
import { assertNothingLost, parse } from "./support.js";

async function symbolsOf(name: string, text: string) {
  const { symbols, documents } = await parse(name, text);
  assertNothingLost(text, documents);
  return symbols;
}

describe.each(["cart.cc", "cart.c"])("a test in %s", (name) => {
  test.each([
    ["TEST(Cart, Adds)", "Cart.Adds"],
    ["TEST_F(CartTest,\n       Clears)", "CartTest.Clears"],
    ["TYPED_TEST_P(Carts, 64Bit)", "Carts.64Bit"],
    ["BOOST_FIXTURE_TEST_CASE(adds_up, Shop)", "adds_up"],
    ['TEST_CASE("adds two (small) items", "[cart]")', "adds two (small) items"],
    ["int TEST(int a)", "TEST"],
  ])("%s is named as its runner names it", async (head, symbol) => {
    expect(await symbolsOf(name, `${head} {\n  check(1);\n}\nint after() { return 1; }\n`)).toEqual([symbol, "after"]);
  });
});

test.each([
  ["export const save = wrap(async (order) => order);", ["save"]],
  ["const save = _.debounce(function () {}, 100);", ["save"]],
  ['export const save = traced("save", retry(() => 1));', ["save"]],
  ["export const useCart = create<Cart>()((set) => ({ set }));", ["useCart"]],
  ["export const list = procedure.input(schema).query(({ input }) => input);", ["list"]],
  ["exports.save = wrap(() => 1);", ["exports.save"]],
  ["const names = items.map((item) => item.name);", []],
  ["const count = Math.max(items.findIndex((item) => item.id), 0);", []],
  ["const timer = setTimeout(() => 1, 10);", []],
  ["const cart = load(path);", []],
])("%s defines %j", async (line, symbols) => {
  expect(await symbolsOf("cart.ts", line)).toEqual(symbols);
});

test("a Kotlin declaration keeps its name and its annotations", async () => {
  const declarations = {
    Shop: "/** Wires it. */\n@Module\n@InstallIn(Singleton::class)\ninternal abstract class Shop { abstract fun a(): Int }",
    Priced: "@Target(CLASS) // Only these.\n@Retention(RUNTIME)\nannotation class Priced",
    Row: '@Entity(\n  name = "a)",\n  keys = [Key(of("b"))],\n)\ndata class Row(@Id val id: Int)',
    Badge: '@Preview @Composable\nprivate fun Badge() {\n  @Suppress("x")\n  return Theme { Text("a") }\n}',
    Till: '@Suppress("x")\ninternal object Till : Drawer() { }',
  };
  const text = `@file:JvmName("Cart")\npackage shop\n\nimport a.b\n\n${Object.values(declarations).join("\n\n")}\n`;
  for (const saved of [text, text.replaceAll("\n", "\r\n")]) {
    const { definitions } = await parse("cart.kt", saved);
    const found = definitions.map(({ metadata, pageContent }) => [metadata.symbol, pageContent.replaceAll("\r", "")]);
    expect(found).toEqual(Object.entries(declarations));
  }
});

test.each([
  ["orders.sql", "{{ config(post_hook='a; b') }}\n\nwith a as (select * from {{ ref('x') }})\nselect 1", ["orders"]],
  ["orders.sql", "{% set n = 1 %}\nselect * from {{source('shop', 'orders')}}", ["orders"]],
  ["shop/models/days.sql", "-- Every day.\nselect 1 as day", ["days"]],
  ["shop/models/schema.sql", "create table cart (id int);", ["cart"]],
  ["days.sql", "select 1 as day", ["SELECT"]],
  [
    "money.sql",
    "{% macro cents(a) %}\n  select 1; {{ a }}\n{% endmacro %}\n\n{%- test positive(model) -%} 1 {%- endtest -%}",
    ["cents", "positive"],
  ],
])("dbt's %s is named as dbt names it: %j", async (name, text, symbols) => {
  expect(await symbolsOf(name, text)).toEqual(symbols);
});

test("a dbt macro keeps the comment above it", async () => {
  const macro = "{# Rounds. #}\n{% macro cents(a) %}1{% endmacro %}";
  expect((await parse("money.sql", `{# The file. #}\n\n${macro}\n`)).definitions[0]!.pageContent).toBe(macro);
});

test.each([
  ["<template><p>Cart</p></template>", []],
  ['<script src="a.js" />\n<script>function a() {}</script><p>b</p>', ["a"]],
  ['<script lang="coffee">\nclass Cart\n</script>', []],
  ['<script lang="tsx">\nconst Row = (): Node => <p />;\n</script>', ["Row"]],
  ["<script>\nexport default { methods: { a() {} } };\n</script>", ["default"]],
])("the component %j defines %j", async (text, symbols) => {
  expect(await symbolsOf("Cart.vue", text)).toEqual(symbols);
});
