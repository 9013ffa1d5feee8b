/** The map's program. It is text, since it runs in a browser and must reach it untouched by any compiler. */
export const SCRIPT = `
"use strict";
const PALETTE = [
  0x3b6fd4, 0xf08a24, 0x2ca06a, 0xd9434e, 0x8e5fd0, 0x1fb0c4, 0xe36fb5, 0x8c6a4a, 0xb5b021, 0x4d5b73,
  0x8fb8f5, 0x7a1030, 0x7fdb5a, 0x101f80, 0xf5cd1e, 0x0b5230, 0xffa394, 0xc010b8, 0x62e0c0, 0x161616,
];
const DIMMED = [222, 225, 232];
const MARGIN = 44;
const REACH = 12;
const MAX_ZOOM = 5000;
const LABELLED_CLUSTERS = 24;

const byId = (id) => document.getElementById(id);
const fold = (text) => text.normalize("NFKD").replace(/[\\u0300-\\u036f]/g, "").toLowerCase();
const counted = (count, noun) => count.toLocaleString("en-US") + " " + noun + (count === 1 ? "" : "s");

// A cluster may lie in several patches, with nothing at its mean. Square roots favour the thickest patch.
function thickestOf(points) {
  const sample = points.filter((_, at) => at % Math.ceil(points.length / 100) === 0);
  const spreads = sample.map((a) => sample.reduce((sum, b) => sum + Math.sqrt(Math.hypot(a.x - b.x, a.y - b.y)), 0));
  return sample[spreads.indexOf(Math.min(...spreads))];
}

function colourOf(number) {
  if (number < PALETTE.length) return [16, 8, 0].map((shift) => (PALETTE[number] >> shift) & 255);
  // Steps of the golden angle keep the hues apart, however many there are.
  return [0, 2.09, 4.19].map((phase) => Math.round(115 + 25 * (number % 3) + 85 * Math.cos(number * 2.4 + phase)));
}

const clusters = JSON.parse(byId("data").textContent).map(({ name, words, points }, number) => {
  const cluster = { name, words, colour: colourOf(number), chosen: false };
  cluster.points = points.map(([x, y, id, source, excerpt]) => ({ x, y, id, source, excerpt, cluster, lit: true }));
  cluster.middle = thickestOf(cluster.points);
  return cluster;
});
const points = clusters.flatMap((cluster) => cluster.points);
const canvas = byId("map");
const pen = canvas.getContext("2d");
const tip = byId("tip");
// A point is drawn at (x + point.x * scale, y - point.y * scale).
const view = { x: 0, y: 0, scale: 1, fitted: 1, width: 0, height: 0 };
const screenX = (point) => view.x + point.x * view.scale;
const screenY = (point) => view.y - point.y * view.scale;
let image, shown, drag;
let pinned = false;
let drawIsDue = false;

function redraw() {
  if (!drawIsDue) requestAnimationFrame(draw);
  drawIsDue = true;
}

// Points are stamped straight into the pixels, which is many times faster than a path for each.
function draw() {
  drawIsDue = false;
  if (!image) return;
  const ratio = image.width / view.width;
  const radius = Math.min(6, Math.max(1.6, 130 / Math.sqrt(points.length)) * (view.scale / view.fitted) ** 0.35);
  const disc = discOf(radius * ratio);
  image.data.fill(255);
  for (const point of points) if (!point.lit) stamp(disc, screenX(point) * ratio, screenY(point) * ratio, DIMMED);
  for (const point of points) if (point.lit) stamp(disc, screenX(point) * ratio, screenY(point) * ratio, point.cluster.colour);
  pen.putImageData(image, 0, 0);
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  drawLabels();
  if (!shown) return;
  pen.beginPath();
  pen.arc(screenX(shown), screenY(shown), radius + 3, 0, 2 * Math.PI);
  pen.lineWidth = 2;
  pen.strokeStyle = "#1f2430";
  pen.stroke();
}

function discOf(radius) {
  const reach = Math.ceil(radius);
  const side = 2 * reach + 1;
  const cover = new Float32Array(side * side).map((_, at) => {
    const distance = Math.hypot((at % side) - reach, Math.floor(at / side) - reach);
    return 0.85 * Math.max(0, Math.min(1, radius + 0.5 - distance));
  });
  return { reach, side, cover };
}

function stamp({ reach, side, cover }, x, y, colour) {
  const { data, width, height } = image;
  const left = Math.round(x) - reach;
  const top = Math.round(y) - reach;
  for (let row = Math.max(0, -top); row < side && top + row < height; row++) {
    for (let column = Math.max(0, -left); column < side && left + column < width; column++) {
      const alpha = cover[row * side + column];
      if (alpha === 0) continue;
      const at = 4 * ((top + row) * width + left + column);
      data[at] += (colour[0] - data[at]) * alpha;
      data[at + 1] += (colour[1] - data[at + 1]) * alpha;
      data[at + 2] += (colour[2] - data[at + 2]) * alpha;
    }
  }
}

// A label that would cover a larger cluster's is left out until there is room.
function drawLabels() {
  Object.assign(pen, { font: "600 13px system-ui, sans-serif", textAlign: "center", lineJoin: "round" });
  Object.assign(pen, { lineWidth: 4, strokeStyle: "#fff", fillStyle: "#1f2430" });
  const placed = [];
  for (const cluster of clusters.filter((each) => each.matches > 0).slice(0, LABELLED_CLUSTERS)) {
    const text = cluster.words.slice(0, 2).join(", ") || cluster.name;
    const box = { x: screenX(cluster.middle), y: screenY(cluster.middle) - 10, half: pen.measureText(text).width / 2 + 4 };
    if (placed.some(({ x, y, half }) => Math.abs(x - box.x) < half + box.half && Math.abs(y - box.y) < 18)) continue;
    placed.push(box);
    pen.strokeText(text, box.x, box.y);
    pen.fillText(text, box.x, box.y);
  }
}

function fit() {
  const [left, right, bottom, top] = points.reduce(
    (box, { x, y }) => [Math.min(box[0], x), Math.max(box[1], x), Math.min(box[2], y), Math.max(box[3], y)],
    [Infinity, -Infinity, Infinity, -Infinity],
  );
  const room = (length) => Math.max(1, length - 2 * MARGIN);
  view.scale = view.fitted = Math.min(room(view.width) / (right - left || 1), room(view.height) / (top - bottom || 1));
  view.x = view.width / 2 - ((left + right) / 2) * view.scale;
  view.y = view.height / 2 + ((bottom + top) / 2) * view.scale;
  show(undefined);
}

function zoom(factor, x = view.width / 2, y = view.height / 2) {
  const scale = Math.max(view.fitted / 2, Math.min(view.fitted * MAX_ZOOM, view.scale * factor));
  const growth = scale / view.scale - 1;
  view.scale = scale;
  move((view.x - x) * growth, (view.y - y) * growth);
}

function move(dx, dy) {
  view.x += dx;
  view.y += dy;
  show(undefined);
}

function pointAt(x, y) {
  let nearest;
  let least = REACH ** 2;
  for (const point of points) {
    const squared = (screenX(point) - x) ** 2 + (screenY(point) - y) ** 2;
    if (!point.lit || squared > least) continue;
    least = squared;
    nearest = point;
  }
  return nearest;
}

function show(point, pin = false) {
  shown = point;
  pinned = pin && point !== undefined;
  tip.hidden = !point;
  tip.classList.toggle("pinned", pinned);
  redraw();
  if (!point) return;
  byId("tip-source").textContent = point.source || point.id;
  byId("tip-about").textContent = point.cluster.name + (point.source ? " \\u00b7 " + point.id : "");
  byId("tip-excerpt").textContent = point.excerpt;
  const beside = (at, size, room) => Math.max(0, at + REACH + size > room ? at - REACH - size : at + REACH) + "px";
  tip.style.left = beside(screenX(point), tip.offsetWidth, view.width);
  tip.style.top = beside(screenY(point), tip.offsetHeight, view.height);
}

function filter() {
  const terms = fold(byId("search").value).split(/\\s+/).filter(Boolean);
  const anyChosen = clusters.some((cluster) => cluster.chosen);
  const isMatch = (point) => {
    point.text ??= fold([point.id, point.source, point.excerpt].join(" "));
    return terms.every((term) => point.text.includes(term));
  };
  const share = (part, whole) => (part === whole ? "" : part.toLocaleString("en-US") + " of ");
  let total = 0;
  for (const cluster of clusters) {
    const size = cluster.points.length;
    const found = cluster.points.map((point) => terms.length === 0 || isMatch(point));
    for (const [at, point] of cluster.points.entries()) point.lit = found[at] && (cluster.chosen || !anyChosen);
    cluster.matches = cluster.points.filter((point) => point.lit).length;
    cluster.sizeLabel.textContent = share(found.filter(Boolean).length, size) + size.toLocaleString("en-US");
    total += cluster.matches;
  }
  byId("status").textContent =
    share(total, points.length) + counted(points.length, "item") + " in " + counted(clusters.length, "cluster");
  show(undefined);
}

for (const cluster of clusters) {
  const button = byId("legend").appendChild(document.createElement("li")).appendChild(document.createElement("button"));
  const add = (className, textContent) => button.appendChild(Object.assign(document.createElement("span"), { className, textContent }));
  add("swatch", "").style.background = "rgb(" + cluster.colour + ")";
  add("name", cluster.name);
  cluster.sizeLabel = add("size", "");
  add("words", cluster.words.join(", "));
  button.setAttribute("aria-pressed", false);
  button.onclick = () => {
    cluster.chosen = !cluster.chosen;
    button.setAttribute("aria-pressed", cluster.chosen);
    filter();
  };
}

byId("search").oninput = filter;
// Enter steps through the matches, which also reaches each point without a mouse.
byId("search").onkeydown = ({ key }) => {
  const lit = points.filter((point) => point.lit);
  if (key !== "Enter" || lit.length === 0) return;
  const next = lit[(lit.indexOf(shown) + 1) % lit.length];
  const [x, y] = [screenX(next), screenY(next)];
  if (x < 0 || y < 0 || x > view.width || y > view.height) move(view.width / 2 - x, view.height / 2 - y);
  show(next, true);
};
byId("zoom-in").onclick = () => zoom(1.6);
byId("zoom-out").onclick = () => zoom(1 / 1.6);
byId("fit").onclick = fit;
canvas.onwheel = (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.002 : 0.05)), event.offsetX, event.offsetY);
};
canvas.onpointerdown = (event) => {
  if (!event.isPrimary || event.button !== 0) return;
  drag = { x: event.offsetX, y: event.offsetY, moved: false };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = ({ offsetX: x, offsetY: y, isPrimary }) => {
  if (!isPrimary) return;
  if (!drag) {
    const point = pointAt(x, y);
    if (!pinned && point !== shown) show(point);
  } else if (drag.moved || Math.hypot(x - drag.x, y - drag.y) > 3) {
    move(x - drag.x, y - drag.y);
    drag = { x, y, moved: true };
  }
};
canvas.onpointerup = canvas.onpointercancel = (event) => {
  if (drag && !drag.moved) show(pointAt(event.offsetX, event.offsetY), true);
  drag = undefined;
};
canvas.onpointerleave = () => pinned || show(undefined);
canvas.onkeydown = ({ key, ctrlKey, metaKey }) => {
  const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60], Escape: [0, 0] }[key];
  const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[key];
  if (step) move(...step);
  if (factor && !ctrlKey && !metaKey) zoom(factor);
};
new ResizeObserver(() => {
  view.width = Math.max(1, canvas.clientWidth);
  view.height = Math.max(1, canvas.clientHeight);
  canvas.width = Math.ceil(view.width * devicePixelRatio);
  canvas.height = Math.ceil(view.height * devicePixelRatio);
  image = pen.createImageData(canvas.width, canvas.height);
  fit();
}).observe(canvas);
filter();
`;
