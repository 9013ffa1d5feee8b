import { pagePolicy, scriptData } from "../../core/web-page.js";
import { SCRIPT } from "./script.js";
import { STYLE } from "./style.js";

export interface MapCluster {
  name: string;
  /** What sets it apart: its telling words, or its media type. */
  words: string[];
  points: MapPoint[];
}

interface MapPoint {
  id: string;
  coordinates: [number, number];
  /** Where it comes from, if its id does not say. */
  source: string;
  excerpt: string;
}

/** One page that needs nothing else. Users' text goes into it as JSON alone, and onto the screen as text nodes. */
export function renderMap(clusters: MapCluster[]): string {
  const data = clusters.map(({ name, words, points }) => ({
    name,
    words,
    points: points.map(({ coordinates, id, source, excerpt }) => [...coordinates, id, source, excerpt]),
  }));
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${pagePolicy(SCRIPT, STYLE)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Cluster map</title>
<style>${STYLE}</style>
</head>
<body>
<aside>
  <h1>Cluster map</h1>
  <input id="search" type="search" placeholder="Search sources and excerpts" aria-label="Search sources and excerpts">
  <p id="status" role="status"></p>
  <ul id="legend" aria-label="Clusters"></ul>
</aside>
<main>
  <canvas id="map" tabindex="0" role="img" aria-label="Items as points, coloured by cluster. Arrow keys move, plus and minus zoom."></canvas>
  <nav>
    <button id="zoom-in" aria-label="Zoom in">+</button>
    <button id="zoom-out" aria-label="Zoom out">&minus;</button>
    <button id="fit">Fit</button>
  </nav>
  <footer>Near points are alike. The gaps between groups mean little. Scroll to zoom, drag to move, click to pin.</footer>
  <div id="tip" role="tooltip" hidden><b id="tip-source"></b><small id="tip-about"></small><p id="tip-excerpt" dir="auto"></p></div>
</main>
<script id="data" type="application/json">${scriptData(data)}</script>
<script>${SCRIPT}</script>
</body>
</html>
`;
}
