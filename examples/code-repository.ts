// Usage: npx tsx examples/code-repository.ts REPOSITORY
import { FileSystemBlobLoader, GenericLoader, LanguageParser } from "docsluice";

const files = new FileSystemBlobLoader(process.argv[2] ?? "src/core", {
  glob: "**/*.{py,js,ts,go,rs}",
  gitignore: true,
});

for await (const { metadata } of new GenericLoader(files, new LanguageParser({ maxChunkSize: 2000 }))) {
  if (metadata.symbol)
    console.log(`${metadata.file_name}:${metadata.start_line}-${metadata.end_line} ${metadata.symbol}`);
}
