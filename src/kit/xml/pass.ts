import { Parser } from "htmlparser2";
import { DocsluiceError } from "../../core/errors.js";
import { type Limits, limitExceeded } from "../../core/limits.js";

/** Names come as written, with their prefixes. Text may come in several parts. */
export interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

/** The one streaming pass over XML. It knows only the five built-in entities, so it never fetches or expands one. */
export class XmlPass {
  readonly #parser: Parser;
  readonly #source: string;
  #depth = 0;

  constructor(source: string, limits: Limits, visitor: XmlVisitor) {
    this.#source = source;
    this.#parser = new Parser(
      {
        onopentag: (name, attributes) => {
          if (++this.#depth > limits.maxDepth) throw limitExceeded(source, "the XML's nesting", "maxDepth", limits);
          visitor.open?.(name, attributes);
        },
        ontext: (text) => visitor.text?.(text),
        onclosetag: (name) => {
          this.#depth--;
          visitor.close?.(name);
        },
      },
      { xmlMode: true },
    );
  }

  write(text: string): void {
    this.#parser.write(text);
  }

  /** Throws `MALFORMED` if an element is still open. */
  end(text = ""): void {
    this.#parser.write(text);
    if (this.#depth > 0) {
      throw new DocsluiceError("MALFORMED", "the XML ends inside an element. It may be cut short.", {
        source: this.#source,
      });
    }
    this.#parser.end();
  }
}
