// Draws a track as a railroad diagram, in SVG. `symbolOf` gives a number's {text, href, isToken}.

function drawRailroad(track, symbolOf) {
  const CHARACTER = 7.3, HALF = 11, GAP = 10, BEND = 10;
  const rail = (d) => svgElement("path", { d });
  // A shape is entered at (x, y) and left `width` further right. It reaches `down` below that line.
  function shape(track) {
    if (typeof track === "number") return box(symbolOf(track));
    const [kind, ...parts] = track;
    if (kind === "sequence" || parts.length === 1) return sequence(parts.map(shape));
    return stack(parts.map(shape), kind === "loop");
  }
  function box({ text, href, isToken }) {
    const width = [...text].length * CHARACTER + 2 * GAP;
    return { width, down: HALF, draw: (x, y) => [svgElement("a", { href },
      svgElement("rect", { x, y: y - HALF, width, height: 2 * HALF, rx: isToken ? HALF : 0 }),
      svgElement("text", { x: x + width / 2, y: y + 4 }, text))] };
  }
  function sequence(parts) {
    const draw = (x, y) => parts.flatMap((part, index) => {
      const start = index ? x + GAP : x, drawn = [rail(`M${x} ${y}H${start}`), ...part.draw(start, y)];
      x = start + part.width;
      return drawn;
    });
    const width = parts.reduce((sum, part) => sum + part.width + GAP, parts.length ? -GAP : 0);
    return { width, down: Math.max(0, ...parts.map((part) => part.down)), draw };
  }
  // Each part is under the one before. In a loop, the lower one leads back.
  function stack(parts, isLoop) {
    const width = Math.max(...parts.map((part) => part.width)) + 4 * BEND;
    let down = 0;
    const rows = parts.map((part, index) => {
      const row = index ? down + GAP + HALF : 0;
      down = row + part.down;
      return row;
    });
    const draw = (x, y) => parts.flatMap((part, index) => {
      const row = y + rows[index], left = x + 2 * BEND, right = x + width - 2 * BEND;
      const turn = (outer, side, inner) => rail(`M${isLoop ? inner : outer} ${y}Q${side} ${y} ${side} ${y + BEND}V${row - BEND}Q${side} ${row} ${inner} ${row}`);
      const ends = index ? [turn(x, x + BEND, left), turn(x + width, right + BEND, right)] : [rail(`M${x} ${y}H${left}M${right} ${y}H${x + width}`)];
      return [...ends, ...part.draw(left, row), rail(`M${left + part.width} ${row}H${right}`)];
    });
    return { width, down, draw };
  }
  const whole = shape(track), y = HALF + 2, width = whole.width + 4 * GAP;
  const ends = rail(`M1 ${y - 6}v12m0 -6H${2 * GAP}M${width - 2 * GAP} ${y}H${width - 1}m0 -6v12`);
  return svgElement("svg", { class: "railroad", width, height: y + Math.max(whole.down, HALF) + 2 }, ends, ...whole.draw(2 * GAP, y));
}
