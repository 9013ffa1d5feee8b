const pairs = (list: string): [string, string][] => list.split(" ").map((pair) => pair.split("=") as [string, string]);

const ACCENTS = new Map(
  Object.entries({
    "`": "\u0300",
    "'": "\u0301",
    "^": "\u0302",
    "~": "\u0303",
    "=": "\u0304",
    u: "\u0306",
    ".": "\u0307",
    '"': "\u0308",
    r: "\u030a",
    H: "\u030b",
    v: "\u030c",
    d: "\u0323",
    c: "\u0327",
    k: "\u0328",
    b: "\u0331",
  }),
);

const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
const SYMBOLS = new Map([
  ...pairs("aa=å AA=Å ae=æ AE=Æ oe=œ OE=Œ o=ø O=Ø l=ł L=Ł ss=ß i=ı j=ȷ dh=ð DH=Ð th=þ TH=Þ dj=đ DJ=Đ ng=ŋ NG=Ŋ"),
  ...pairs("endash=– emdash=— quoteleft=‘ quoteright=’ quotedblleft=“ quotedblright=” quotesingle=' quotedbl=\""),
  ...pairs("guillemotleft=« guillemotright=» dots=… ldots=… ellipsis=… bullet=• dagger=† S=§ P=¶ degree=° pounds=£"),
  ...pairs("sterling=£ euro=€ dollar=$ copyright=© registered=® trademark=™ less=< greater=> bar=| backslash=\\"),
  ...pairs("underscore=_ asciitilde=~ asciicircum=^ braceleft={ braceright=} slash=/ times=× pm=± le=≤ leq=≤ ge=≥"),
  ...pairs("geq=≥ approx=≈ sim=∼ infty=∞ cdot=· rightarrow=→ to=→ TeX=TeX LaTeX=LaTeX BibTeX=BibTeX"),
  ...GREEK.split(" ").flatMap((name, at): [string, string][] => {
    const letter = String.fromCharCode(0x3b1 + at);
    return [
      [name, letter],
      [name.charAt(0).toUpperCase() + name.slice(1), letter.toUpperCase()],
    ];
  }),
]);
/** Commands that only change the look of what follows. */
const STYLE =
  /^(?:text(?:bf|it|sc|tt|rm|sf|sl|up|normal|su(?:per|b)script)|math(?:bf|it|rm|sf|tt|cal|bb)|mkbib\w+|emph|em|it|bf|sc|tt|rm|sf|sl|\w+(?:shape|series|family)|[hm]box|text|ensuremath|enquote|underline|relax|protect|NoCaseChange|small|large)$/;
const LIGATURES: Record<string, string> = { "---": "—", "--": "–", "``": "“", "''": "”", "~": " ", "{": "", "}": "" };

const TOKEN = new RegExp(
  [
    // A formula. A dollar that is followed by a digit opens a price and closes nothing.
    String.raw`\$(?<math>[^$]{1,500})\$(?!\d)`,
    String.raw`\\url\{(?<url>[^{}]*)\}|(?<address>https?://[^\s{}\\]+)`,
    String.raw`\\href\{(?<href>[^{}]*)\}\{(?<label>[^{}]*)\}`,
    String.raw`\\(?<accent>[\x60'^~=."]|[urHvdckb](?![a-zA-Z])) ?\{{0,2}(?<letter>\\[ij](?![a-zA-Z]) ?|\p{L})`,
    String.raw`(?<power>\\(?:textsuperscript|mkbibsuperscript) ?\{)(?=[+−-]?\d)`,
    String.raw`\\(?<command>[a-zA-Z]+)(?<after> ?\{?)`,
    String.raw`\\(?<sign>.)`,
    String.raw`---?|\x60\x60|''|[~{}]`,
  ].join("|"),
  "gsu",
);

/** A field's LaTeX as the text that it prints. Formulas stay as they are written, unless they are one symbol. */
export function latexToText(latex: string): string {
  return latex
    .split(/\n[ \t]*\n|\\par\b/)
    .map((paragraph) => spellTokens(paragraph.replace(/\s+/g, " ")).replace(/ {2,}/g, " ").trim())
    .filter(Boolean)
    .join("\n\n")
    .normalize();
}

function spellTokens(latex: string): string {
  let text = "";
  let end = 0;
  for (const { 0: token, index, groups = {} } of latex.matchAll(TOKEN)) {
    text += latex.slice(end, index) + (LIGATURES[token] ?? spell(token, groups));
    end = index + token.length;
  }
  return text + latex.slice(end);
}

function spell(token: string, groups: Record<string, string | undefined>): string {
  const { math, url, address, href, label, accent, letter, power, command, after, sign } = groups;
  if (math) return (math.startsWith("\\") ? SYMBOLS.get(math.slice(1)) : /^[<>]$/.exec(math)?.[0]) ?? token;
  if (href !== undefined) return `${spellTokens(label ?? "")} (${href})`;
  if (accent && letter) return letter.replace(/[\\ ]/g, "") + ACCENTS.get(accent);
  // Without a mark, 10⁶ would read as 106.
  if (power) return "^";
  if (sign) return "\\,;: ".includes(sign) ? " " : "-/!@".includes(sign) ? "" : sign;
  if (!command) return url ?? address ?? "";
  const symbol = SYMBOLS.get(command) ?? SYMBOLS.get(command.replace(/^text/, ""));
  // TeX drops the space after a command, which authors mean only after a letter such as \ss.
  if (symbol) return symbol + (after?.startsWith(" ") && !/^[a-z]{1,2}$/i.test(command) ? " " : "");
  if (STYLE.test(command)) return "";
  // A command of the author's own may stand for a word, so its name is kept.
  return after?.endsWith("{") ? `\\${command} ` : token;
}
