import { seededRandom } from "../../src/clusterers/random.js";

export const TOPICS = {
  baking: "flour yeast dough oven crust butter sugar knead loaf pastry whisk icing",
  sailing: "mast keel rudder anchor harbour tide sail knot deck compass breeze hull",
  stars: "orbit comet galaxy telescope planet nebula eclipse crater quasar gravity lunar solar",
};
const FILLER = "the of and it was said that people year time good new day work".split(" ");

/** Texts that take turns at the topics, named as `baking-0.txt`. Half of their words say nothing. */
export function topicTexts(count: number, seed = 1) {
  const random = seededRandom(seed);
  const pick = (words: string[]) => words[Math.floor(random() * words.length)];
  return Array.from({ length: count }, (_, number) => {
    const [topic, words] = Object.entries(TOPICS)[number % 3]!;
    const text = Array.from({ length: 30 }, () => `${pick(words.split(" "))} ${pick(FILLER)}`).join(" ");
    return { name: `${topic}-${number}.txt`, text };
  });
}

/** The topics in each cluster, such as `["baking", "sailing+stars"]`. */
export function topicsOf(clusters: Record<string, string[]>) {
  const topicOf = (id: string) => /(\w+)-\d+\.\w+$/.exec(id)![1];
  return Object.values(clusters)
    .map((ids) => [...new Set(ids.map(topicOf))].sort().join("+"))
    .sort();
}

export const cosine = (a: number[], b: number[]) =>
  a.reduce((sum, value, at) => sum + value * b[at]!, 0) / Math.hypot(...a) / Math.hypot(...b);
