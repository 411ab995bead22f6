// The side view of the line. Returns a function that shows it at a given time.

function makeLine(svg) {
  const [RAIL_Y, RAISED, TANK_TOP, TANK_HEIGHT, PART_HEIGHT, MARGIN] = [18, 52, 112, 66, 42, 56];
  const x = (position) => MARGIN + railShare(position) * (WIDTH - 2 * MARGIN);
  const groups = new Map();
  for (const station of trace.stations) groups.set(station.position, [...(groups.get(station.position) ?? []), station]);
  const places = [...groups.keys()].sort((a, b) => a - b).map(x);
  const room = clamp(Math.min(...places.slice(1).map((place, i) => place - places[i])) - 3, 12, 96);
  const slanted = trace.stations.some((station) => station.name.length * 7 > room / groups.get(station.position).length);
  const longest = Math.min(22, Math.max(...trace.stations.map((station) => station.name.length)));
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${TANK_TOP + TANK_HEIGHT + 26 + (slanted ? longest * 6.6 : 0)}`);
  draw(svg, "line", { class: "rail", x1: 8, x2: WIDTH - 8, y1: RAIL_Y, y2: RAIL_Y });

  // Stations that share a position stand side by side in its room.
  const boxes = trace.stations.map((station) => {
    const group = groups.get(station.position);
    const width = room / group.length;
    const left = x(station.position) - room / 2 + group.indexOf(station) * width;
    const [middle, floor] = [left + width / 2, TANK_TOP + TANK_HEIGHT];
    const shape = station.isPlatform
      ? { class: "platform", y: floor - 12, height: 12 }
      : { class: "tank", y: TANK_TOP, height: TANK_HEIGHT };
    draw(svg, "rect", { ...shape, x: left, width, "data-tip": station.name });
    const turned = { "text-anchor": "end", transform: `rotate(${room < 20 ? -90 : -55} ${middle + 3} ${floor + 11})`, x: middle + 3, y: floor + 11 };
    draw(svg, "text", slanted ? turned : { "text-anchor": "middle", x: middle, y: floor + 17 }, shorten(station.name, 22));
    return { left, width, middle };
  });
  const moving = draw(svg, "g");
  const partWidth = clamp(room * 0.36, 5, 32);
  const LOWERED = TANK_TOP + TANK_HEIGHT - 12 - PART_HEIGHT;

  function part(parent, product, middle, y, tip, width = partWidth) {
    const fill = trace.products[product].colour;
    draw(parent, "rect", { class: "part", x: middle - width / 2, y, width, height: PART_HEIGHT, rx: 2, fill, "data-tip": tip });
  }

  function gauge(soak, time, { left, width }) {
    const full = 1.15 * Math.max(soak.high ?? soak.low * 1.5, soak.end - soak.start, 1e-9);
    const y = (value) => TANK_TOP + TANK_HEIGHT - 3 - (TANK_HEIGHT - 6) * Math.min(1, value / full);
    const wide = clamp(width * 0.22, 4, 12);
    const edge = left + width - wide - 1.5;
    const band = (kind, from, to, inset = 0) =>
      draw(moving, "rect", { class: kind, x: edge + inset, width: wide - 2 * inset, y: y(to), height: Math.max(1, y(from) - y(to)) });
    band("gauge-track", 0, full);
    band("gauge-window", soak.low, soak.high ?? full);
    const soaked = time - soak.start;
    band(soak.high !== null && soaked > soak.high + 1e-4 ? "gauge-level over" : "gauge-level", 0, soaked, wide / 3.2);
  }

  // From 0, hook in the tank, to 1, hook up.
  function raised(trip, time) {
    const standing = trip.leaves - trip.start;
    const lifting = trace.lift > 0 ? Math.min(trace.lift, standing) : standing;
    if (time < trip.start + lifting) return (time - trip.start) / lifting;
    return time <= trip.arrives ? 1 : (trip.end - time) / (trip.end - trip.arrives);
  }

  return (time) => {
    moving.replaceChildren();
    for (const soak of trace.soaks.filter((soak) => soak.start <= time && time < soak.end)) {
      const box = boxes[soak.station];
      part(moving, soak.product, box.middle, LOWERED, soakDetails(soak), Math.min(partWidth, box.width * 0.4));
      if (soak.low > 0 || soak.high !== null) gauge(soak, time, box);
    }
    trace.paths.forEach((path, hoist) => {
      const position = positionAt(path, time);
      const group = draw(moving, "g", { class: "hoist", "data-position": position, transform: `translate(${x(position)} 0)` });
      const trip = trace.trips.find((trip) => trip.hoist === hoist && trip.start <= time && time < trip.end);
      const hook = trip ? LOWERED + (RAISED - LOWERED) * raised(trip, time) : RAISED - 8;
      draw(group, "path", { class: "rope", d: `M0 ${RAIL_Y}V${hook}m-5 0h10` });
      const half = clamp(room / 2, 9, 20);
      draw(group, "rect", { class: "body", x: -half, y: RAIL_Y - 11, width: 2 * half, height: 22, rx: 3 });
      draw(group, "text", { y: RAIL_Y + 4 }, String(hoist + 1));
      if (trip) part(group, trip.product, 0, hook, tripDetails(trip));
    });
    const lingers = (trace.view[1] - trace.view[0]) / 80;
    for (const mark of trace.marks.filter((mark) => mark.time - 1e-4 <= time && time < mark.time + lingers)) {
      draw(moving, "text", { class: "fault", x: x(mark.position) + 20, y: TANK_TOP - 6, "data-tip": markDetails(mark) }, "\u2716");
    }
  };
}
