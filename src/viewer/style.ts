export const STYLE = `
:root { color-scheme: light dark; --ground: #f4f5f7; --card: #fff; --ink: #1b1f27; --soft: #58606e; --line: #d5d9e0; --kind: #2f6fde; }
@media (prefers-color-scheme: dark) {
  :root { --ground: #14171c; --card: #1e222a; --ink: #e6e9ef; --soft: #a3abb9; --line: #343a46; }
}
* { box-sizing: border-box; }
html { scroll-padding: 6rem 0 2rem; }
body { margin: 0; background: var(--ground); color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
header { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 4px 16px; align-items: center; padding: 10px 16px; background: var(--card); border-bottom: 1px solid var(--line); }
h1 { margin: 0; font-size: 15px; overflow-wrap: anywhere; }
h2 { margin: 0 0 8px; font-size: 14px; }
h3 { margin: 0 0 2px; color: var(--soft); font-size: 11px; font-weight: 600; }
header p { margin: 0; color: var(--soft); }
.keys { margin-left: auto; font-size: 12px; }
input { width: 18rem; padding: 5px 9px; border: 1px solid var(--line); border-radius: 6px; background: var(--ground); color: inherit; font: inherit; }
details, section { padding: 14px 16px; }
section { content-visibility: auto; contain-intrinsic-size: auto 700px; }
.row { display: flex; gap: 14px; align-items: flex-start; }
.row > * { flex: 1 1 0; min-width: 0; }
.row > figure { flex-grow: 1.15; position: sticky; top: 4rem; margin: 0; border: 1px solid var(--line); }
img { display: block; width: 100%; height: auto; }
svg { position: absolute; inset: 0; width: 100%; height: 100%; }
.heading { --kind: #d9363e; } .table { --kind: #16945a; } .item { --kind: #8a56d6; } .image, .caption { --kind: #d97a0a; }
.code, .raw { --kind: #0b95a8; } .header, .footer, .notes, .footnote, .comment { --kind: #7d8594; }
g { cursor: pointer; }
g rect { fill: var(--kind); fill-opacity: .04; stroke: var(--kind); stroke-width: .7; }
g text { fill: var(--kind); font-size: 8px; font-weight: 700; text-anchor: end; dominant-baseline: hanging; }
g.lit rect { fill-opacity: .2; stroke-width: 1.5; }
.omitted { fill: #d9363e; fill-opacity: .14; stroke: #d9363e; stroke-width: .7; stroke-dasharray: 2 2; }
.found { fill: #ffd21f; fill-opacity: .45; pointer-events: none; }
::highlight(found) { background: #ffd21f; color: #000; }
article { margin-bottom: 6px; padding: 5px 9px; background: var(--card); border: 1px solid var(--line); border-left: 3px solid var(--kind); border-radius: 4px; }
.chunks article { --kind: #7d8594; }
article.lit { border-color: var(--kind); background: color-mix(in srgb, var(--kind) 14%, var(--card)); }
article:focus-visible { outline: 2px solid var(--ink); }
pre { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; font: 12px/1.45 ui-monospace, monospace; }
ul { margin: 4px 0; padding-left: 20px; overflow-wrap: anywhere; }
.left-out { color: var(--soft); font-size: 12px; }
@media (max-width: 800px) { .row { display: block; } .row > figure { position: relative; top: 0; } .keys { display: none; } }
`;
