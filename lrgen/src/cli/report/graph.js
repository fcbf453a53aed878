// Draws states in columns, as SVG. It knows nothing of grammars.

function svgElement(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

// A node is {id, lines, href, className}, and `columns` lists them by column. An edge is
// {from, to, isNear}. All edges into a state have one symbol, which its first line gives.
function drawGraph(columns, edges) {
  const CHARACTER = 6.7, LINE = 15, PADDING = 6, GAP_X = 56, GAP_Y = 16, MARGIN = 18;
  const boxes = new Map();
  const heightOf = (node) => node.lines.length * LINE + 2 * PADDING;
  const heights = columns.map((column) => column.reduce((sum, node) => sum + heightOf(node) + GAP_Y, -GAP_Y));
  const tallest = Math.max(...heights);
  let x = MARGIN;
  columns.forEach((column, index) => {
    const width = Math.max(...column.flatMap((node) => node.lines.map((line) => line.length))) * CHARACTER + 2 * PADDING;
    let y = MARGIN + Math.min((tallest - heights[index]) / 2, 160);
    for (const node of column) {
      boxes.set(node.id, { node, x, y, width, height: heightOf(node) });
      y += heightOf(node) + GAP_Y;
    }
    x += width + GAP_X;
  });

  const path = ({ from, to, isNear }) => {
    const a = boxes.get(from), b = boxes.get(to);
    const [ay, by] = [a.y + a.height / 2, b.y + b.height / 2];
    const [left, right] = [a.x, a.x + a.width];
    let d = `M${right},${ay} C${right + GAP_X / 2},${ay} ${b.x - GAP_X / 2},${by} ${b.x},${by}`;
    if (a === b) d = `M${right - 34},${a.y} c0,-16 22,-16 22,0`;
    else if (a.x === b.x) d = `M${right},${ay + 6} C${right + 30},${ay + 6} ${right + 30},${by - 6} ${right},${by - 6}`;
    else if (a.x > b.x) d = `M${left},${ay + 8} C${left - GAP_X / 2},${ay + 8} ${b.x + b.width + GAP_X / 2},${by + 8} ${b.x + b.width},${by + 8}`;
    return svgElement("path", { d, class: isNear ? "edge near" : "edge", "marker-end": "url(#arrow)" });
  };
  const box = ({ node, x, y, width, height }) =>
    svgElement("a", { href: node.href, class: node.className, "aria-label": node.lines[0] },
      svgElement("rect", { x, y, width, height, rx: 4 }),
      ...node.lines.map((line, index) =>
        svgElement("text", { x: x + PADDING, y: y + PADDING + 11 + index * LINE, class: index ? "" : "name" }, line)));
  const arrow = svgElement("marker",
    { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse", orient: "auto" },
    svgElement("path", { d: "M0,0L8,4L0,8z" }));
  return svgElement("svg", { width: x - GAP_X + 2 * MARGIN, height: tallest + 2 * MARGIN, role: "group", "aria-label": "States and transitions" },
    arrow, ...edges.map(path), ...[...boxes.values()].map(box));
}
