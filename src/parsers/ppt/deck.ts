import { DocsluiceError } from "../../core/errors.js";
import type { Storage } from "../../kit/compound/compound-file.js";
import { damagedFile } from "../../kit/compound/damage.js";
import { type ArtRecord, bodyOf, RECORD_HEADER_BYTES, recordAt, recordsIn } from "../../kit/drawing/office-art.js";
import { encrypted } from "../../kit/office/refusals.js";
import { programTagOf, RECORD, stringIn } from "./records.js";

/** A slide, a page of notes or a master, as the deck lists it. */
export interface ListedSlide {
  id: number;
  objectId: number;
  /** The records of the text of each of its placeholders, which older versions keep in the list. */
  texts: ArtRecord[][];
}

const LIST = { slides: 0, masters: 1, notes: 2 };
const ENCRYPTED_TOKEN = 0xf3d1c4df;
const LINK_ADDRESS = 1;

/** A presentation as it was last saved. Earlier saves are still in the file, and are passed over. */
export class PptDeck {
  readonly document: Buffer;
  readonly slides: ListedSlide[];
  readonly masters: ReadonlyMap<number, ListedSlide>;
  readonly notes: ReadonlyMap<number, ListedSlide>;
  readonly links = new Map<number | undefined, string>();
  readonly #stream: Buffer;
  readonly #offsets = new Map<number, number>();
  /** By a slide's id and the position of a text on it. */
  readonly #numberings = new Map<string, Buffer>();

  constructor(
    top: Storage,
    private readonly source: string,
  ) {
    // A file that is saved for PowerPoint 95 too has its newer form inside.
    const root = top.storage("PP97_DUALSTORAGE") ?? top;
    const user = root.stream("Current User") ?? top.stream("Current User");
    this.#stream = root.stream("PowerPoint Document") ?? Buffer.alloc(0);
    if (root.has("EncryptedSummary") || (user && user.length > 16 && user.readUInt32LE(12) === ENCRYPTED_TOKEN))
      throw encrypted(source);
    if (root.has("Header") || root.has("PersistentStorage Directory")) {
      const detail = "is from PowerPoint 95 or earlier, which is not read. Save it as .pptx.";
      throw new DocsluiceError("UNSUPPORTED_TYPE", detail, { source });
    }
    const document = this.object(this.#readEdits(user && user.length >= 20 ? user.readUInt32LE(16) : 0));
    if (document.type !== RECORD.document) throw damagedFile(source, "its list of slides is missing");
    this.document = document.body;
    const byId = (kind: number): Map<number, ListedSlide> => new Map(this.#list(kind).map((one) => [one.id, one]));
    [this.slides, this.masters, this.notes] = [this.#list(LIST.slides), byId(LIST.masters), byId(LIST.notes)];
    if (new Set(this.slides.map(({ objectId }) => objectId)).size < this.slides.length)
      throw damagedFile(source, "it lists a slide twice");
    for (const { body } of recordsIn(bodyOf(this.document, RECORD.externalObjects), RECORD.link))
      this.links.set(bodyOf(body, RECORD.linkInfo)?.readUInt32LE(0), stringIn(body, LINK_ADDRESS));
    let owner = "";
    const extension = programTagOf(bodyOf(this.document, RECORD.documentInfo), "___PPT9");
    for (const { type, instance, body } of recordsIn(bodyOf(extension, RECORD.listedNumberings))) {
      if (type === RECORD.listedNumberingOwner) owner = `${body.readUInt32LE(0)} ${instance}`;
      else this.#numberings.set(owner, body);
    }
  }

  object(id: number): ArtRecord {
    const offset = this.#offsets.get(id);
    if (offset === undefined) throw damagedFile(this.source, "a part of it is not listed");
    const record = recordAt(this.#stream, offset);
    if (offset + RECORD_HEADER_BYTES + this.#stream.readUInt32LE(offset + 4) > this.#stream.length)
      throw damagedFile(this.source, "a part of it runs past its end");
    return record;
  }

  numberingOf(slide: ListedSlide, position: number): Buffer | undefined {
    return this.#numberings.get(`${slide.id} ${position}`);
  }

  /** Notes where each object lies, from the last save back. Returns the id of the document's own. */
  #readEdits(stated: number): number {
    const stream = this.#stream;
    const isEdit = (at: number): boolean => at + 28 <= stream.length && stream.readUInt16LE(at + 2) === RECORD.edit;
    const last = isEdit(stated) ? stated : stream.lastIndexOf(Buffer.from("0000f50f", "hex"));
    if (last === -1) throw damagedFile(this.source, "the record of its last save is missing");
    const seen = new Set<number>();
    let unread = stream.length;
    for (let at = last; at > 0 && isEdit(at) && !seen.has(at); at = stream.readUInt32LE(at + 16)) {
      seen.add(at);
      const { body } = recordAt(stream, stream.readUInt32LE(at + 20));
      unread -= body.length;
      if (unread < 0) throw damagedFile(this.source, "the records of its saves overlap");
      for (let next = 0; next < body.length; next += 4) {
        const run = body.readUInt32LE(next);
        for (let id = run & 0xfffff, left = run >>> 20; left > 0; id++, left--) {
          next += 4;
          if (!this.#offsets.has(id)) this.#offsets.set(id, body.readUInt32LE(next));
        }
      }
    }
    return stream.readUInt32LE(last + 24);
  }

  #list(kind: number): ListedSlide[] {
    const slides: ListedSlide[] = [];
    const list = recordsIn(this.document, RECORD.slideList).find(({ instance }) => instance === kind);
    for (const record of recordsIn(list?.body)) {
      const { type, body } = record;
      if (type === RECORD.listedSlide)
        slides.push({ objectId: body.readUInt32LE(0), id: body.readUInt32LE(12), texts: [] });
      else if (type === RECORD.textStart) slides.at(-1)?.texts.push([record]);
      else slides.at(-1)?.texts.at(-1)?.push(record);
    }
    return slides;
  }
}
