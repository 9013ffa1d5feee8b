// A custom parser: a document for each open card of a Trello board's JSON export.
// Usage: npx tsx examples/trello-parser.ts BOARD.json
import { type BlobParser, loadDocuments } from "docsluice";

interface Board {
  name: string;
  lists: { id: string; name: string }[];
  cards: { id: string; idList: string; name: string; desc: string; closed: boolean }[];
}

const trello: BlobParser = {
  async *lazyParse(blob, context) {
    const board: Board = JSON.parse(await blob.text(context));
    const lists = new Map(board.lists.map(({ id, name }) => [id, name]));
    for (const card of board.cards.filter(({ closed }) => !closed)) {
      yield {
        pageContent: `${card.name}\n\n${card.desc}`.trim(),
        metadata: { board: board.name, list: lists.get(card.idList) ?? null, card_id: card.id },
      };
    }
  },
};

const cards = await loadDocuments(process.argv[2] ?? "examples/data/board.json", { parsers: { ".json": trello } });
for (const { pageContent, metadata } of cards) console.log(`[${metadata.list}] ${JSON.stringify(pageContent)}`);
