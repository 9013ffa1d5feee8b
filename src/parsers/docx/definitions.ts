import type { Package } from "../../kit/office/package.js";
import type { XmlPass } from "../../kit/xml/pass.js";
import type { XmlElement } from "../../kit/xml/tree.js";

const ROOT_TAG = /<[^?!][^<>]*>/;

/**
 * The definitions of one kind in a part, each parsed when it is first asked for. A document uses a few of its
 * hundreds of styles, and parsing them all costs more than its text does.
 */
export class Definitions {
  readonly #parsed = new Map<string, XmlElement | undefined>();
  #slices: Map<string, string> | undefined;
  #pass: XmlPass | undefined;
  #latest: XmlElement | undefined;

  /** `element` and `key` are the names, without a prefix, of a definition and of the attribute that holds its id. */
  constructor(
    private readonly file: Package,
    private readonly xml: string,
    private readonly element: string,
    private readonly key: string,
  ) {}

  get(id: string | undefined): XmlElement | undefined {
    if (id === undefined) return undefined;
    if (!this.#parsed.has(id)) {
      this.#slices ??= this.#index();
      const slice = this.#slices.get(id);
      this.#parsed.set(id, slice === undefined ? undefined : this.#parse(slice));
    }
    return this.#parsed.get(id);
  }

  #index(): Map<string, string> {
    const slices = new Map<string, string>();
    const prefix = /^<([\w.-]+:)?/.exec(ROOT_TAG.exec(this.xml)?.[0] ?? "")?.[1] ?? "";
    const name = (prefix + this.element).replaceAll(".", "\\.");
    const opening = new RegExp(`<${name}\\s[^<>]*?${this.key}\\s*=\\s*(?:"([^"<]*)"|'([^'<]*)')`, "g");
    const closing = `</${prefix}${this.element}>`;
    for (let start = opening.exec(this.xml); start; ) {
      const next = opening.exec(this.xml);
      const upToNext = this.xml.slice(start.index, next?.index);
      const end = upToNext.indexOf(closing);
      const id = start[1] ?? start[2] ?? "";
      if (end !== -1)
        slices.set(id.includes("&") ? id.replaceAll("&amp;", "&") : id, upToNext.slice(0, end + closing.length));
      start = next;
    }
    return slices;
  }

  #parse(slice: string): XmlElement | undefined {
    if (!this.#pass) {
      const keep = (definition: XmlElement): void => {
        this.#latest = definition;
      };
      this.#pass = this.file.pass((name) => name === `w:${this.element}`, keep);
      // The root's tag declares the namespaces.
      this.#pass.write(ROOT_TAG.exec(this.xml)?.[0] ?? "");
    }
    this.#latest = undefined;
    this.#pass.write(slice);
    return this.#latest;
  }
}
