import { EMPHASIS, STRIKE, STRONG, type Styling, withStyle } from "../../model/inline.js";
import { MAX_INHERITANCE, type ParagraphRole, roleOfStyleName } from "../office/paragraphs.js";
import { child, children, integer, type XmlElement } from "../xml/tree.js";

interface TextStyle extends ParagraphRole {
  hidden: boolean;
  raised: boolean;
  /** Each is undefined where the style does not say. */
  strike: boolean | undefined;
  strong: boolean | undefined;
  emphasis: boolean | undefined;
  listStyle: string | undefined;
}

const differs = (value: string | undefined, plain: RegExp): boolean | undefined =>
  value === undefined ? undefined : !plain.test(value);

export const withTextStyle = (styling: Styling, { strike, strong, emphasis }: TextStyle): Styling =>
  withStyle(withStyle(withStyle(styling, STRIKE, strike), STRONG, strong), EMPHASIS, emphasis);

/** The styles of a document, both those that its author named and those that its program made. */
export class OdfStyles {
  /** The numbering of headings. */
  outline: XmlElement | undefined;
  readonly #elements = new Map<string, XmlElement>();
  readonly #resolved = new Map<string, TextStyle>();

  add(container: XmlElement | undefined): void {
    this.#resolved.clear();
    for (const element of children(container)) {
      const { "style:name": name, "style:family": family = element.name } = element.attributes;
      if (element.name === "text:outline-style") this.outline = element;
      else this.#elements.set(`${family} ${name}`, element);
    }
  }

  list(name: string | undefined): XmlElement | undefined {
    return this.#elements.get(`text:list-style ${name}`);
  }

  text(family: "paragraph" | "text" | "table-cell", name: string | undefined): TextStyle {
    const key = `${family} ${name}`;
    let style = this.#resolved.get(key);
    if (!style) {
      const chain = this.#chain(family, name);
      const property = (attribute: string): string | undefined =>
        chain.map((one) => child(one, "style:text-properties")?.attributes[attribute]).find(Boolean);
      const names = chain.length > 0 ? chain.map(({ attributes }) => attributes["style:name"] ?? "") : [name ?? ""];
      const roles = names.map((one) => roleOfStyleName(one.replaceAll("_20_", " ")));
      style = {
        ...roles.find((role) => role.heading || role.kind),
        hidden: property("text:display") === "none",
        raised: /^(?:super|[1-9])/.test(property("style:text-position") ?? ""),
        strike: differs(property("style:text-line-through-style"), /^none$/),
        strong: differs(property("fo:font-weight"), /^(?:normal|[1-5]00)$/),
        emphasis: differs(property("fo:font-style"), /^normal$/),
        listStyle: chain.map(({ attributes }) => attributes["style:list-style-name"]).find((one) => one !== undefined),
      };
      style.heading ??= integer(chain[0], "style:default-outline-level") || undefined;
      this.#resolved.set(key, style);
    }
    return style;
  }

  isHiddenTable(name: string | undefined): boolean {
    return (
      child(this.#elements.get(`table ${name}`), "style:table-properties")?.attributes["table:display"] === "false"
    );
  }

  /** Whether a cell's style asks for an exponent. */
  isScientific(name: string | undefined): boolean {
    const data = this.#chain("table-cell", name).map(({ attributes }) => attributes["style:data-style-name"]);
    return (
      child(this.#elements.get(`number:number-style ${data.find(Boolean)}`), "number:scientific-number") !== undefined
    );
  }

  /** A style and those that it is based on, nearest first. */
  #chain(family: string, name: string | undefined): XmlElement[] {
    const chain: XmlElement[] = [];
    for (let style = this.#elements.get(`${family} ${name}`); style && chain.length < MAX_INHERITANCE; ) {
      chain.push(style);
      style = this.#elements.get(`${family} ${style.attributes["style:parent-style-name"]}`);
    }
    return chain;
  }
}
