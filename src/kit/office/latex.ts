/** The pieces of LaTeX that Office's equations and MathML share. */

const SYMBOLS =
  "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho " +
  "σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi " +
  "ΩOmega ×times ÷div ±pm ∓mp ·cdot ⋅cdot ∙cdot ≤leq ≥geq ≠neq ≈approx ≡equiv ∼sim ∝propto ∞infty ∂partial ∇nabla " +
  "∈in ∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ∀forall ∃exists ¬neg ∧wedge ∨vee →rightarrow ←leftarrow " +
  "⇒Rightarrow ⇔Leftrightarrow …ldots ⋯cdots ∑sum ∏prod ∐coprod ∫int ∬iint ∭iiint ∮oint ∯oiint ∰oiiint ⋃bigcup ⋂bigcap ⋁bigvee " +
  "⋀bigwedge ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert \\backslash";
const COMMANDS = new Map(SYMBOLS.split(" ").map((pair) => [pair.charAt(0), `\\${pair.slice(1)} `]));
const FUNCTION =
  /^(?:(?:arc)?(?:sin|cos|tan)|(?:sin|cos|tan|cot)h|cot|sec|csc|log|ln|lg|exp|lim|min|max|det|gcd|sup|inf)$/;
const ACCENTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    hat: "\u0302^",
    tilde: "\u0303~",
    bar: "\u0304\u0305¯",
    dot: "\u0307˙",
    ddot: "\u0308¨",
    check: "\u030Cˇ",
    acute: "\u0301´",
    grave: "\u0300`",
    breve: "\u0306˘",
    vec: "\u20D7→",
    overbrace: "⏞",
    underbrace: "⏟",
  }).flatMap(([name, signs]) => [...signs].map((sign) => [sign, name] as const)),
);

export function latexText(text: string): string {
  if (FUNCTION.test(text)) return `\\${text} `;
  return text.replace(/[^\w\s]|_/g, (sign) => {
    if ("{}%$#_".includes(sign)) return `\\${sign}`;
    // The second group is the invisible signs for "times" and "function of".
    return COMMANDS.get(sign) ?? ("−–".includes(sign) ? "-" : /[\u2061-\u2064]/.test(sign) ? "" : sign);
  });
}

/** A base that is more than one sign is grouped, so that the scripts belong to all of it. */
export function scripts(base: string, below: string, above: string): string {
  const grouped = /^(?:.|\d+|\\[a-zA-Z]+ ?)$/u.test(base) ? base : `{${base}}`;
  return grouped + (below && `_{${below}}`) + (above && `^{${above}}`);
}

export const fraction = (above: string, below: string): string => `\\frac{${above}}{${below}}`;
export const root = (body: string, degree: string): string => `\\sqrt${degree && `[${degree}]`}{${body}}`;

export function accent(sign: string, body: string): string | undefined {
  const name = ACCENTS.get(sign);
  return name && `\\${name}{${body}}`;
}

export function fenced(open: string, body: string, close: string): string {
  return `\\left${latexText(open) || "."}${body}\\right${latexText(close) || "."}`;
}

export function matrix(rows: string[][]): string {
  return `\\begin{matrix}${rows.map((row) => row.join(" & ")).join(" \\\\ ")}\\end{matrix}`;
}

/** Takes out the space after a command where no letter or digit follows. */
export const tidy = (latex: string): string => latex.replace(/(\\[a-zA-Z]+) +(?![a-zA-Z\d ])/g, "$1").trim();
