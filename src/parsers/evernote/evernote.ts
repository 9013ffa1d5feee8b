import type { Blob } from "../../blob/blob.js";
import { TextStream } from "../../blob/text/text-stream.js";
import { warning } from "../../core/context.js";
import { DocsluiceError } from "../../core/errors.js";
import { limitExceeded } from "../../core/limits.js";
import type { Metadata } from "../../core/metadata.js";
import { XmlPass } from "../../kit/xml/pass.js";
import type { BlockInit } from "../../model/blocks.js";
import { showsText } from "../../model/flatten.js";
import { plainReading } from "../../model/verbatim.js";
import type { OptionsOf, ParseContext, ReaderOutput } from "../format.js";
import { Element, isElement, WebPage } from "../html/html.js";
import { attachmentName, Members } from "../routing/members.js";
import { type Note, NoteVisitor } from "./notes.js";
import type { EVERNOTE } from "./options.js";

export async function* parseEvernote(
  blob: Blob,
  context: ParseContext,
  options: OptionsOf<typeof EVERNOTE>,
): AsyncGenerator<ReaderOutput> {
  const { attachments = true } = options.evernote ?? {};
  const members = new Members(blob, context);
  let index = 0;
  for await (const note of readNotes(blob, context)) {
    const blocks = noteBlocks(note, blob.source, context);
    const title = note.fields.get("title");
    if (showsText(blocks)) yield { blocks, metadata: metadataOf(note, index) };
    else if (title) yield plainReading(title, metadataOf(note, index), context);
    for (const resource of attachments ? note.resources : []) {
      const contentType = resource.get("mime");
      yield* members.parse({
        name: attachmentName(resource.get("file-name"), contentType, index),
        contentType,
        content: Buffer.from(resource.get("data") ?? "", "base64"),
        embedded: contentType?.startsWith("image/"),
      });
    }
    index++;
  }
}

/** An export can be gigabytes long, so only one note is held. */
async function* readNotes(blob: Blob, context: ParseContext): AsyncGenerator<Note> {
  const { source } = blob;
  const { limits } = context;
  const visitor = new NoteVisitor();
  const pass = new XmlPass(source, limits, visitor);
  let held = 0;
  for await (const text of new TextStream(blob, context)) {
    pass.write(text);
    if (visitor.root !== undefined && visitor.root !== "en-export") break;
    held = visitor.ended.length > 0 ? 0 : held + text.length;
    if (held > limits.maxBlobBytes) throw limitExceeded(source, "the size of one note", "maxBlobBytes", limits);
    yield* visitor.ended.splice(0);
  }
  if (visitor.root === "en-export") pass.end();
  else if (visitor.root !== undefined || held > 0) {
    const detail = 'it does not start with <en-export>, so it is no Evernote export. For other XML, set parser: "xml".';
    throw new DocsluiceError("MALFORMED", detail, { source });
  }
}

function noteBlocks({ fields, tasks }: Note, source: string, context: ParseContext): BlockInit[] {
  const page = new WebPage(fields.get("content") ?? "", { source, limits: context.limits, xhtml: true });
  toHtml(page.html, () => {
    const detail = `a passage of the note ${JSON.stringify(fields.get("title") ?? "")} is encrypted, and was left out.`;
    context.warn(warning("ENCRYPTED", source, detail));
  });
  const taskItems = tasks.map(
    (task): BlockInit => ({
      type: "item",
      depth: 0,
      checked: task.get("taskStatus") === "completed",
      text: task.get("title") ?? "",
    }),
  );
  return page.blocks().concat(taskItems);
}

/** Rewrites Evernote's own markup as the HTML that means the same. */
function toHtml(element: Element, onEncrypted: () => void): void {
  const { name, attribs } = element;
  const style = attribs.style ?? "";
  for (const child of element.children) if (isElement(child)) toHtml(child, onEncrypted);
  const isTicked = /--en-checked:\s*(true|false)/.exec(style)?.[1];
  if (name === "en-todo") element.children.unshift(checkBoxElement(attribs.checked));
  else if (isTicked) element.children.unshift(checkBoxElement(isTicked));
  else if (name === "en-media") element.name = "img";
  else if (name === "en-crypt") {
    element.children = [];
    onEncrypted();
  } else if (/-en-codeblock:\s*true/.test(style)) element.name = "pre";
  // The place of the tasks, which holds only a notice for older programs.
  else if (/--en-task-group:\s*true/.test(style)) element.children = [];
}

const checkBoxElement = (checked: string | undefined): Element =>
  new Element("input", checked === "true" ? { type: "checkbox", checked } : { type: "checkbox" });

function metadataOf({ fields, tags }: Note, index: number): Metadata {
  const date = (name: string): string | undefined =>
    fields.get(name)?.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z$/, "$1-$2-$3T$4:$5:$6.000Z");
  const found = {
    note_index: index,
    title: fields.get("title"),
    author: fields.get("author"),
    tags: tags.length > 0 ? tags : undefined,
    created: date("created"),
    updated: date("updated"),
    source_url: fields.get("source-url"),
  };
  return Object.fromEntries(Object.entries(found).filter(([, value]) => value !== undefined)) as Metadata;
}
