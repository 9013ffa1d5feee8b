import { loadDocuments } from "docsluice";

export const dynamic = "force-dynamic";

export async function GET() {
  return Response.json(await loadDocuments(["../files/sample.pdf", "../files/sample.py"]));
}
