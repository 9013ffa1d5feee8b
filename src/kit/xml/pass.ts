import { Parser } from "htmlparser2";
import { DocsluiceError } from "../../core/errors.js";
import { type Limits, limitExceeded } from "../../core/limits.js";
import { attributesOf, type PlainVisitor, readPlain } from "./plain.js";

/** Names come as written, with their prefixes. Text may come in several parts. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  /** If present, it takes the tags of plain XML in place of `open`, with their attributes as they are written. */
  openPlain?(name: string, attributes: string): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** No plain tag or entity is expected to be longer. One that is still unfinished by then is not waited for. */
const MAX_HELD_LENGTH = 16 * 1024;

/**
 * The one streaming pass over XML. It knows only the five built-in entities, so it never fetches or expands one.
 * It reads plain XML itself, and from the first thing that is not, leaves the rest to htmlparser2.
 */
export class XmlPass {
  readonly #events: CheckedVisitor;
  readonly #open: string[] = [];
  /** The start of a tag or an entity that the last piece cut off. */
  #held = "";
  #parser: Parser | undefined;

  constructor(
    private readonly source: string,
    limits: Limits,
    visitor: XmlVisitor,
  ) {
    this.#events = new CheckedVisitor(source, limits, visitor);
  }

  write(text: string): void {
    if (this.#parser) {
      this.#parser.write(text);
      return;
    }
    const xml = this.#held + text;
    this.#held = xml.slice(readPlain(xml, this.#open, this.#events));
    if (this.#held.length > MAX_HELD_LENGTH || this.#held.includes(">")) this.#handOver();
  }

  /** Throws `MALFORMED` if an element is still open. */
  end(text = ""): void {
    this.write(text);
    if (this.#held !== "") this.#handOver();
    if (this.#events.depth > 0) {
      throw new DocsluiceError("MALFORMED", "the XML ends inside an element. It may be cut short.", {
        source: this.source,
      });
    }
    this.#parser?.end();
  }

  #handOver(): void {
    const events = this.#events;
    // The parser must know the open elements, of which the visitor has heard already.
    let known = this.#open.length;
    this.#parser = new Parser(
      {
        onopentag: (name, attributes) => known-- > 0 || events.open(name, attributes),
        ontext: (text) => events.text(text),
        onclosetag: (name) => events.close(name),
      },
      { xmlMode: true },
    );
    this.#parser.write(this.#open.map((name) => `<${name}>`).join("") + this.#held);
    this.#held = "";
  }
}

/** Passes on what either reader finds, and holds it to the limit on nesting. */
class CheckedVisitor implements PlainVisitor {
  depth = 0;

  constructor(
    private readonly source: string,
    private readonly limits: Limits,
    private readonly visitor: XmlVisitor,
  ) {}

  open(name: string, attributes: string | Record<string, string>): void {
    const { source, limits, visitor } = this;
    if (++this.depth > limits.maxDepth) throw limitExceeded(source, "the XML's nesting", "maxDepth", limits);
    if (typeof attributes !== "string") visitor.open?.(name, attributes);
    else if (visitor.openPlain) visitor.openPlain(name, attributes);
    else visitor.open?.(name, attributesOf(attributes));
  }

  text(text: string): void {
    this.visitor.text?.(text);
  }

  close(name: string): void {
    this.depth--;
    this.visitor.close?.(name);
  }
}
