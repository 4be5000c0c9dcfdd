"use strict";
// Draws a sentence's words on one line, with its dependencies above them and its relations below.
// An arc is [from, to, label, kind], by the words' indexes. `from` is null for the root.
// Each arc runs at a level: one further from the words than every shorter arc that it overlaps.
const LEVEL = 19, WORD_HEIGHT = 24, WORD_GAP = 22, MARGIN = 10, FOOT_GAP = 6, CORNER = 7;
const WORD_FONT = "600 14px system-ui, sans-serif", LABEL_FONT = "11px system-ui, sans-serif"; // as in report.css
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

// Gives each arc its level, and returns the highest. Arcs from the root go over all the others.
function stack(arcs) {
  const placed = [];
  for (const arc of arcs.filter(({ from }) => from !== null).sort((a, b) => a.right - a.left - (b.right - b.left))) {
    const beneath = placed.filter((other) => other.left < arc.right && arc.left < other.right);
    arc.level = 1 + Math.max(0, ...beneath.map((other) => other.level));
    placed.push(arc);
  }
  const highest = Math.max(0, ...placed.map((arc) => arc.level));
  const roots = arcs.filter(({ from }) => from === null);
  for (const arc of roots) arc.level = highest + 1;
  return highest + (roots.length > 0);
}

// The middle of each word. Words move apart until every label fits between the ends of its arc.
function spread(words, arcs) {
  const widths = words.map((word) => textWidth(word, WORD_FONT));
  const middles = [];
  widths.forEach((width, i) => {
    let x = i ? middles[i - 1] + (widths[i - 1] + width) / 2 + WORD_GAP : MARGIN + width / 2;
    for (const arc of arcs.filter(({ right }) => right === i)) {
      const room = textWidth(arc.label, LABEL_FONT);
      x = Math.max(x, arc.left < i ? middles[arc.left] + room + 2 * (CORNER + 2 * FOOT_GAP) : MARGIN + room / 2);
    }
    middles.push(x);
  });
  return { middles, width: middles.at(-1) + Math.max(widths.at(-1) / 2, 3 * MARGIN) + MARGIN };
}

// `edge` is the height at which the arc meets the words. `up` is -1 above them, and 1 below.
function drawArc({ from, to, label, kind, level }, middles, edge, up) {
  const y = edge + up * level * LEVEL;
  const end = middles[to] + (kind === "right" ? FOOT_GAP : 0); // the gold's arrow stands beside the wrong one
  let path = `M${end},${y}V${edge}`, labelAt = end;
  if (from !== null) {
    const way = Math.sign(to - from) || 1, start = middles[from] + way * FOOT_GAP, bend = y - up * CORNER;
    path = `M${start},${edge}V${bend}Q${start},${y} ${start + way * CORNER},${y}`;
    path += `H${end - way * CORNER}Q${end},${y} ${end},${bend}V${edge}`;
    labelAt = (start + end) / 2;
  }
  return shape(
    "g",
    { class: `arc ${kind}` },
    shape("path", { d: path }),
    shape("path", { class: "head", d: `M${end},${edge}l-3.5,${up * 7}h7z` }),
    shape("text", { x: labelAt, y: y + (from === null ? -3 : 4) }, label),
  );
}

function drawArcs(words, given, focus) {
  const arcs = given.map(([from, to, label, kind]) => ({
    from,
    to,
    label: label || (from === null ? "root" : ""),
    kind,
    left: Math.min(from ?? to, to),
    right: Math.max(from ?? to, to),
  }));
  const above = arcs.filter(({ kind }) => kind !== "relation"), below = arcs.filter(({ kind }) => kind === "relation");
  const top = above.length ? stack(above) * LEVEL + MARGIN + 4 : 0, bottom = top + WORD_HEIGHT;
  const height = bottom + (below.length ? stack(below) * LEVEL + MARGIN : 0);
  const { middles, width } = spread(words, arcs);
  return shape(
    "svg",
    { width, height, role: "img", "aria-label": "The arcs between the words" },
    ...above.map((arc) => drawArc(arc, middles, top, -1)),
    ...below.map((arc) => drawArc(arc, middles, bottom, 1)),
    ...words.map((word, i) => shape("text", { class: i === focus ? "token focus" : "token", x: middles[i], y: top + 17 }, word)),
  );
}
