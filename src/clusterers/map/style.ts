export const STYLE = `
* { box-sizing: border-box; }
body { display: flex; height: 100vh; margin: 0; font: 14px/1.4 system-ui, sans-serif; color: #1f2430; background: #fff; }
aside { display: flex; flex: none; flex-direction: column; width: 310px; padding: 16px 16px 0; background: #f6f7f9; border-right: 1px solid #dfe2e8; }
h1 { margin: 0 0 10px; font-size: 17px; }
input { padding: 7px 10px; font: inherit; border: 1px solid #c4c9d4; border-radius: 6px; }
button { font: inherit; color: inherit; cursor: pointer; }
small, footer, #status, .size, .words { color: #5a6272; }
#status { margin: 8px 0; }
#legend { margin: 0 -8px; padding: 0 0 16px; overflow-y: auto; list-style: none; }
#legend button { display: grid; grid-template-columns: 20px 1fr auto; align-items: center; width: 100%; padding: 5px 8px; text-align: left; background: none; border: 0; border-radius: 6px; }
#legend button:hover, #legend button[aria-pressed="true"] { background: #e4e7ee; }
.swatch { width: 12px; height: 12px; border-radius: 50%; }
.name { font-weight: 600; }
.size { font-variant-numeric: tabular-nums; }
.words { grid-column: 2 / 4; font-size: 13px; overflow-wrap: anywhere; }
main { position: relative; flex: 1; min-width: 0; min-height: 0; overflow: hidden; }
canvas { position: absolute; width: 100%; height: 100%; cursor: crosshair; touch-action: none; outline-offset: -2px; }
nav { position: absolute; top: 12px; right: 12px; }
nav button { min-width: 32px; height: 32px; background: #fff; border: 1px solid #c4c9d4; border-radius: 6px; }
footer { position: absolute; bottom: 8px; left: 12px; font-size: 12px; pointer-events: none; }
#tip { position: absolute; width: max-content; max-width: min(340px, 90%); padding: 9px 12px; overflow-wrap: anywhere; pointer-events: none; background: #fff; border: 1px solid #c4c9d4; border-radius: 8px; box-shadow: 0 4px 14px #0002; }
#tip.pinned { pointer-events: auto; border-color: #1f2430; }
#tip small { display: block; }
#tip p { margin: 5px 0 0; }
#tip p:empty { display: none; }
@media (max-width: 700px) {
  body { flex-direction: column-reverse; }
  aside { width: auto; height: 40vh; border-right: 0; }
  footer { display: none; }
}
`;
