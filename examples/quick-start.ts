import { GenericLoader } from "docsluice";

for await (const { pageContent, metadata } of GenericLoader.from("examples/samples")) {
  const { source, mime_type, file_name, file_path, ...extracted } = metadata;
  console.log(`--- ${file_path} ${JSON.stringify(extracted)}\n${pageContent.trimEnd()}\n`);
}
