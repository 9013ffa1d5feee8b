// One parser for linked Markdown notes, wherever they are kept.
// Usage: npx tsx examples/notes-anywhere.ts FOLDER s3://BUCKET/PREFIX/
import { type BlobParser, GenericLoader } from "docsluice";

const notes: BlobParser = {
  async *lazyParse(blob, context) {
    const text = await blob.text(context);
    const all = (pattern: RegExp): string[] => text.match(pattern) ?? [];
    yield {
      pageContent: text.replace(/\[\[(.+?)\]\]/g, "$1"),
      metadata: { links: all(/(?<=\[\[).+?(?=\]\])/g), tags: all(/(?<=\s#)\w+/g) },
    };
  },
};

const sources = process.argv.length > 2 ? process.argv.slice(2) : ["examples/data/notes"];
for await (const { metadata } of GenericLoader.from(sources, { extensions: [".md"], parser: notes })) {
  console.log(`${metadata.source} tags: ${metadata.tags} links: ${metadata.links}`);
}
