import { constants, inflateSync } from "node:zlib";
import { chargeExpanded } from "../../blob/budget.js";
import { normalizeLineEnds } from "../../core/text.js";
import { openCompoundFile } from "../../kit/compound/compound-file.js";
import { damagedFile } from "../../kit/compound/damage.js";
import { optionalPart, unlessDamaged } from "../../kit/compound/optional.js";
import { bodyOf, recordsIn } from "../../kit/drawing/office-art.js";
import type { OfficeFile } from "../../kit/office/file.js";
import { byline, signed } from "../../kit/office/inline-builder.js";
import { inReadingOrder, type Shape, type Slide, slideReading } from "../../kit/office/slides.js";
import type { Inline } from "../../model/blocks.js";
import type { Reader } from "../format.js";
import { compoundReader } from "../legacy-office/legacy-office.js";
import { embeddedObjects, type OleObject } from "../routing/embedded.js";
import { type ListedSlide, PptDeck } from "./deck.js";
import { programTagOf, RECORD, stringIn } from "./records.js";
import { PLACEHOLDER, readPageShapes } from "./shapes.js";
import { type MasterBullets, readMasterBullets } from "./styles.js";
import { FIELD } from "./text.js";

/** The footer is read from the slide's settings, since most slides have no shape for it. */
const NOT_ON_SLIDES = new Set([PLACEHOLDER.slideNumber, PLACEHOLDER.footer]);
const NOT_IN_NOTES = new Set(Object.values(PLACEHOLDER));
const FOOTERS = { ofSlides: 3, isShown: 0x20, date: 0, text: 2 };
const COMMENT = { author: 0, text: 1 };

export const parsePpt: Reader<unknown> = compoundReader(
  "application/vnd.ms-powerpoint",
  async function* (root, file, { blob, context }) {
    const deck = new PptDeck(root, file.source);
    const reader = new SlideReader(deck, file);
    if (deck.slides.length === 0) file.warn("NO_TEXT", "has no slides.");
    for (const [index, listed] of deck.slides.entries()) {
      const slide = unlessDamaged(
        file.source,
        () => reader.read(listed, index + 1),
        (detail) => context.fail(file.malformed(`slide ${index + 1}: ${detail}`)),
      );
      const reading = slide && slideReading(file, slide, index + 1);
      if (reading) yield reading;
    }
    yield* embeddedObjects(blob, objectsOf(deck, file), file, context);
  },
);

class SlideReader {
  readonly #bullets = new Map<number, MasterBullets>();
  readonly #footers: Buffer | undefined;

  constructor(
    private readonly deck: PptDeck,
    private readonly file: OfficeFile,
  ) {
    this.#footers = recordsIn(deck.document, RECORD.footers).find((one) => one.instance === FOOTERS.ofSlides)?.body;
  }

  read(slide: ListedSlide, number: number): Slide {
    const { deck, file } = this;
    const { type, body } = deck.object(slide.objectId);
    const info = type === RECORD.slide ? bodyOf(body, RECORD.slideInfo) : undefined;
    if (!info) throw damagedFile(file.source, "a slide is not where it is said to be");
    const footers = bodyOf(body, RECORD.footers) ?? this.#footers;
    const footer = stringIn(footers, FOOTERS.text);
    const fields = new Map([
      [FIELD.slideNumber, String(number)],
      [FIELD.date, stringIn(footers, FOOTERS.date)],
      [FIELD.footer, footer],
    ]);
    const bullets = this.#bulletsOf(info.readUInt32LE(12));
    const page = { deck, file, slide, fields, links: deck.links, bullets, skipped: NOT_ON_SLIDES };
    const shapes: Shape[] = readPageShapes(body, page);
    if (footer.trim() && (bodyOf(footers, RECORD.footersInfo)?.[2] ?? 0) & FOOTERS.isShown)
      shapes.push({ blocks: [{ type: "paragraph", text: footer }] });
    const notesPage = deck.notes.get(info.readUInt32LE(16));
    const notes =
      notesPage &&
      optionalPart(file, "a slide's notes", () =>
        readPageShapes(deck.object(notesPage.objectId).body, { ...page, slide: notesPage, skipped: NOT_IN_NOTES }),
      );
    const comments = optionalPart(file, "a slide's comments", () => commentsOf(body));
    return { shapes, notes: inReadingOrder(notes ?? []), comments: comments ?? [] };
  }

  /** The master of title slides has no styles of its own, and names the master that has. */
  #bulletsOf(masterId: number): MasterBullets {
    const { deck, file } = this;
    const masterOf = (id: number | undefined): Buffer | undefined => {
      const listed = deck.masters.get(id ?? 0);
      return listed && deck.object(listed.objectId).body;
    };
    const read = (): MasterBullets => {
      const own = masterOf(masterId);
      return readMasterBullets(masterOf(bodyOf(own, RECORD.slideInfo)?.readUInt32LE(12)) ?? own);
    };
    const bullets = this.#bullets.get(masterId) ?? optionalPart(file, "a master's styles", read) ?? (() => undefined);
    this.#bullets.set(masterId, bullets);
    return bullets;
  }
}

function commentsOf(slide: Buffer): Inline[] {
  return recordsIn(programTagOf(slide, "___PPT10"), RECORD.comment).map(({ body }) => {
    const info = bodyOf(body, RECORD.commentInfo);
    // The year, the month, the day of the week, the day, and then the time.
    const part = (at: number): string => String(info?.readUInt16LE(4 + at * 2) ?? 0).padStart(2, "0");
    const time = Number(part(0)) > 0 ? `${part(0)}-${part(1)}-${part(3)}T${part(4)}:${part(5)}:${part(6)}` : "";
    return signed(byline(stringIn(body, COMMENT.author), time), normalizeLineEnds(stringIn(body, COMMENT.text)));
  });
}

function objectsOf(deck: PptDeck, file: OfficeFile): OleObject[] {
  const { source, context } = file;
  return recordsIn(bodyOf(deck.document, RECORD.externalObjects), RECORD.embeddedObject).map(({ body }, at) => ({
    name: `oleObject${at + 1}`,
    open() {
      const stored = deck.object(bodyOf(body, RECORD.objectInfo)?.readUInt32LE(16) ?? 0);
      if (stored.instance === 0) return openCompoundFile(stored.body, source);
      const size = stored.body.readUInt32LE(0);
      chargeExpanded(size, source, context);
      let bytes: Buffer;
      try {
        const maxOutputLength = Math.min(size + 1, context.limits.maxBlobBytes);
        bytes = inflateSync(stored.body.subarray(4), { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH });
      } catch {
        throw damagedFile(source, "an object in it cannot be unpacked");
      }
      return openCompoundFile(bytes, source);
    },
  }));
}
