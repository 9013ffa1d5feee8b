import type { XmlVisitor } from "../../kit/xml/pass.js";

/** The text of each element of a note, a resource or a task, by the element's name. */
type NoteFields = Map<string, string>;

export interface Note {
  fields: NoteFields;
  tags: string[];
  resources: NoteFields[];
  tasks: NoteFields[];
}

/** Gathers the notes of an export as they end. */
export class NoteVisitor implements XmlVisitor {
  root: string | undefined;
  readonly ended: Note[] = [];
  #note: Note | undefined;
  #fields: NoteFields | undefined;
  #text = "";

  open(name: string): void {
    this.root ??= name;
    this.#text = "";
    if (name === "note") {
      this.#fields = new Map();
      this.#note = { fields: this.#fields, tags: [], resources: [], tasks: [] };
    } else if (name === "resource" || name === "task") {
      this.#fields = new Map();
      this.#note?.[`${name}s`].push(this.#fields);
    }
  }

  text(text: string): void {
    this.#text += text;
  }

  close(name: string): void {
    const note = this.#note;
    const text = this.#text.trim();
    this.#text = "";
    if (!note) return;
    if (name === "note") {
      this.ended.push(note);
      this.#note = undefined;
    } else if (name === "resource" || name === "task") this.#fields = note.fields;
    else if (text !== "" && name === "tag") note.tags.push(text);
    else if (text !== "" && !this.#fields?.has(name)) this.#fields?.set(name, text);
  }
}
