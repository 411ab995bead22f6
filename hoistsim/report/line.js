// The side view of the line, rail below rail. Returns a function that shows it at a given time.

function makeLine(svg) {
  const [RAIL_Y, RAISED, TANK_TOP, TANK_HEIGHT, PART_HEIGHT, MARGIN] = [18, 52, 112, 66, 42, 56];
  const [FLOOR, LOWERED] = [TANK_TOP + TANK_HEIGHT, TANK_TOP + TANK_HEIGHT - 12 - PART_HEIGHT];
  const [low, high] = [Math.min(...trace.rails.map((rail) => rail.low)), Math.max(...trace.rails.map((rail) => rail.high))];
  const x = (position) => MARGIN + (high > low ? (position - low) / (high - low) : 0.5) * (WIDTH - 2 * MARGIN);
  const groups = trace.rails.map((rail) => {
    const byPosition = new Map();
    for (const [station, position] of Object.entries(rail.positions)) byPosition.set(position, [...(byPosition.get(position) ?? []), Number(station)]);
    return byPosition;
  });
  const gaps = groups.flatMap((group) => [...group.keys()].sort((a, b) => a - b).map(x).map((place, i, all) => place - all[i - 1]).slice(1));
  const room = clamp(Math.min(...gaps) - 3, 12, 96);
  const slanted = groups.some((group) => [...group.values()].some((own) => own.some((i) => trace.stations[i].name.length * 7 > room / own.length)));
  const longest = Math.min(22, Math.max(...trace.stations.map((station) => station.name.length)));
  const rowHeight = FLOOR + 26 + (slanted ? longest * 6 : 0);
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${rowHeight * trace.rails.length}`);
  const tracks = draw(svg, "g");

  // Stations that share a position stand side by side in its room.
  const boxes = trace.rails.map((rail, number) => {
    const row = draw(svg, "g", { transform: `translate(0 ${number * rowHeight})` });
    draw(row, "line", { class: "rail", x1: 8, x2: WIDTH - 8, y1: RAIL_Y, y2: RAIL_Y });
    if (trace.rails.length > 1) draw(row, "text", { class: "heading", x: 8, y: RAIL_Y + 26 }, shorten(`rail ${rail.name}`, 24));
    const own = {};
    for (const [position, group] of groups[number]) {
      group.forEach((index, order) => {
        const [station, width] = [trace.stations[index], room / group.length];
        const left = x(position) - room / 2 + order * width;
        const middle = left + width / 2;
        const shape = station.isPlatform ? { class: "platform", y: FLOOR - 12, height: 12 } : { class: station.crossing === null ? "tank" : "dock", y: TANK_TOP, height: TANK_HEIGHT };
        draw(row, "rect", { ...shape, x: left, width, "data-tip": station.name });
        for (let place = 1; place < station.places && !station.isPlatform; place++) {
          draw(row, "path", { class: "divider", d: `M${left + (width * place) / station.places} ${TANK_TOP + 8}V${FLOOR}` });
        }
        const turned = { "text-anchor": "end", transform: `rotate(${room < 20 ? -90 : -55} ${middle + 3} ${FLOOR + 11})`, x: middle + 3, y: FLOOR + 11 };
        draw(row, "text", slanted ? turned : { "text-anchor": "middle", x: middle, y: FLOOR + 17 }, shorten(station.name, 22));
        own[index] = { left, width, top: number * rowHeight };
      });
    }
    return own;
  });
  const shuttles = [...trace.stations.keys()].filter((index) => trace.stations[index].crossing !== null);
  const endsOf = (station) => boxes.map((own) => own[station]).filter(Boolean);
  for (const [one, other] of shuttles.map(endsOf)) {
    draw(tracks, "line", { class: "track", x1: one.left + one.width / 2, y1: one.top + FLOOR, x2: other.left + other.width / 2, y2: other.top + TANK_TOP });
  }
  const moving = draw(svg, "g");
  const partWidth = clamp(room * 0.36, 5, 32);

  function shuttleAt(station, time) {
    const trips = trace.ferries.filter((ferry) => ferry.station === station);
    const trip = trips.findLast((ferry) => ferry.start <= time) ?? trips[0];
    if (!trip) return boxes[trace.soaks.find((soak) => soak.station === station)?.rail]?.[station] ?? endsOf(station)[0];
    const [from, to] = [boxes[trip.source][station], boxes[trip.target][station]];
    const share = trip.end > trip.start ? clamp((time - trip.start) / (trip.end - trip.start), 0, 1) : Number(time >= trip.start);
    return { left: from.left + share * (to.left - from.left), width: from.width, top: from.top + share * (to.top - from.top) };
  }

  function part(parent, item, middle, y, tip, width = partWidth) {
    const shape = { x: middle - width / 2, y, width, height: PART_HEIGHT, rx: 2 };
    draw(parent, "rect", { class: "part", ...shape, fill: colourOf(item), "data-tip": tip, "data-serial": item.serial });
  }

  function gauge(soak, time, left, width, top) {
    const full = 1.15 * Math.max(soak.high ?? soak.low * 1.5, soak.end - soak.start, 1e-9);
    const y = (value) => top + FLOOR - 3 - (TANK_HEIGHT - 6) * Math.min(1, value / full);
    const wide = clamp(width * 0.22, 3, 12);
    const edge = left + width - wide - 1;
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
    const lifting = trip.lift > 0 ? Math.min(trip.lift, standing) : standing;
    if (time < trip.start + lifting) return (time - trip.start) / lifting;
    return time <= trip.arrives ? 1 : (trip.end - time) / (trip.end - trip.arrives);
  }

  return (time) => {
    moving.replaceChildren();
    for (const station of shuttles) {
      const { left, width, top } = shuttleAt(station, time);
      draw(moving, "rect", { class: "shuttle", x: left, y: top + TANK_TOP, width, height: TANK_HEIGHT, "data-tip": trace.stations[station].name });
    }
    for (const outage of trace.outages.filter(({ start, end }) => start <= time && time < (end ?? Infinity))) {
      const { left, width, top } = endsOf(outage.station)[0];
      draw(moving, "rect", { class: "down", x: left, y: top + TANK_TOP, width, height: TANK_HEIGHT, "data-tip": "out of service" });
    }
    for (const soak of trace.soaks.filter((soak) => soak.start <= time && time < soak.end)) {
      const box = shuttles.includes(soak.station) ? shuttleAt(soak.station, time) : endsOf(soak.station)[0];
      const width = box.width / Math.max(trace.stations[soak.station].places, soak.place + 1);
      const left = box.left + soak.place * width;
      part(moving, soak, left + width / 2, box.top + LOWERED, soakDetails(soak), Math.min(partWidth, width * 0.4));
      if (soak.low > 0 || soak.high !== null) gauge(soak, time, left, width, box.top);
    }
    trace.paths.forEach((path, hoist) => {
      const position = positionAt(path, time);
      const group = draw(moving, "g", { class: "hoist", "data-position": position, transform: `translate(${x(position)} ${path.rail * rowHeight})` });
      const trip = trace.trips.find((trip) => trip.hoist === hoist && trip.start <= time && time < trip.end);
      const hook = trip ? LOWERED + (RAISED - LOWERED) * raised(trip, time) : RAISED - 8;
      draw(group, "path", { class: "rope", d: `M0 ${RAIL_Y}V${hook}m-5 0h10` });
      const half = clamp(room / 2, 9, 20);
      draw(group, "rect", { class: "body", fill: path.colour, x: -half, y: RAIL_Y - 11, width: 2 * half, height: 22, rx: 3 });
      draw(group, "text", { y: RAIL_Y + 4 }, String(hoist + 1));
      if (trip) part(group, trip, 0, hook, tripDetails(trip));
    });
    const lingers = (trace.view[1] - trace.view[0]) / 80;
    for (const mark of trace.marks.filter((mark) => mark.time - 1e-4 <= time && time < mark.time + lingers)) {
      draw(moving, "text", { class: "fault", x: x(mark.position) + 20, y: mark.rail * rowHeight + TANK_TOP - 6, "data-tip": markDetails(mark) }, "\u2716");
    }
  };
}
