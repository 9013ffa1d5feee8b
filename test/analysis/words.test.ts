import { expect, test } from "vitest";
import { frequentWords } from "../../src/analysis/words.js";

const wordsOf = (text: string) => frequentWords(text).split(" ").sort();

test.each([
  [
    "Der Kapitän hat das Schiff in die Schleuse gesteuert, und sie war für ihn zu eng.",
    "eng gesteuert kapitän schiff schleuse",
  ],
  ["Le bateau est dans une écluse avec les marins qui sont sur le pont.", "bateau marins pont écluse"],
  ["El barco está en la esclusa con los marineros que son del puerto.", "barco esclusa marineros puerto"],
  ["De boot ligt in het kanaal en zij is niet van ons.", "boot kanaal ligt"],
  ["Это баржа, и она уже в шлюзе, но не на реке.", "баржа реке шлюзе"],
  ["運河の水門にはボートがあります。", "ボート 水門 運河"],
  ["我们的运河有了新的桥梁。", "桥梁 运河"],
])("%s keeps only its topic's words", (text, expected) => {
  expect(wordsOf(text)).toEqual(expected.split(" "));
});

test("another language's stop words stay in an English text", () => {
  const text = "The war was over, and the man with the hat had to die, because it is what they would have wanted.";
  expect(wordsOf(text)).toEqual(expect.arrayContaining(["war", "hat", "die", "man"]));
  expect(wordsOf(text)).not.toContain("the");
});
