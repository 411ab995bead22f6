// The side view of the line. Returns a function that shows it at a given time.

// With more places across a rail than this, its stations are not in rows, and share one strip.
const MOST_ROWS = 4;

// The view has a strip for each rail, or under a bridge for each row of stations. `groups` are its stations by position.
function stripsOf(rail, number) {
  const ys = [...new Set(Object.values(rail.ys))].sort((a, b) => a - b);
  const hasRows = ys.length > 1 && ys.length <= MOST_ROWS;
  return (hasRows ? ys : [null]).map((y) => {
    const groups = new Map();
    for (const [station, position] of Object.entries(rail.positions)) {
      if (!hasRows || rail.ys[station] === y) groups.set(position, [...(groups.get(position) ?? []), Number(station)]);
    }
    const names = [trace.rails.length > 1 && shorten(`rail ${rail.name}`, 24), hasRows && `row at y = ${Number(y.toFixed(3))}`];
    return { rail: number, groups, heading: names.filter(Boolean).join(", ") };
  });
}

function makeLine(svg) {
  const [RAIL_Y, RAISED, TANK_TOP, TANK_HEIGHT, PART_HEIGHT, MARGIN] = [18, 52, 112, 66, 42, 56];
  const [FLOOR, LOWERED] = [TANK_TOP + TANK_HEIGHT, TANK_TOP + TANK_HEIGHT - 12 - PART_HEIGHT];
  const [low, high] = [Math.min(...trace.rails.map((rail) => rail.low)), Math.max(...trace.rails.map((rail) => rail.high))];
  const x = (position) => MARGIN + (high > low ? (position - low) / (high - low) : 0.5) * (WIDTH - 2 * MARGIN);
  const strips = trace.rails.flatMap(stripsOf);
  const groups = strips.map((strip) => strip.groups);
  const gaps = groups.flatMap((group) => [...group.keys()].sort((a, b) => a - b).map(x).map((place, i, all) => place - all[i - 1]).slice(1));
  const room = clamp(Math.min(...gaps) - 3, 12, 96);
  const slanted = groups.some((group) => [...group.values()].some((own) => own.some((i) => trace.stations[i].name.length * 7 > room / own.length)));
  const longest = Math.min(22, Math.max(...trace.stations.map((station) => station.name.length)));
  const rowHeight = FLOOR + 26 + (slanted ? longest * 6 : 0);
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${rowHeight * strips.length}`);
  const tracks = draw(svg, "g");

  // Stations that share a position stand side by side in its room.
  const boxes = trace.rails.map(() => ({}));
  strips.forEach((strip, number) => {
    const row = draw(svg, "g", { transform: `translate(0 ${number * rowHeight})` });
    draw(row, "line", { class: "rail", x1: 8, x2: WIDTH - 8, y1: RAIL_Y, y2: RAIL_Y });
    if (strip.heading) draw(row, "text", { class: "heading", x: 8, y: RAIL_Y + 26 }, strip.heading);
    for (const [position, group] of strip.groups) {
      group.forEach((index, order) => {
        const [station, width] = [trace.stations[index], room / group.length];
        const left = x(position) - room / 2 + order * width;
        const middle = left + width / 2;
        const shape = station.isPlatform && station.crossing === null ? { class: "platform", y: FLOOR - 12, height: 12 } : { class: station.crossing === null ? "tank" : "dock", y: TANK_TOP, height: TANK_HEIGHT };
        draw(row, "rect", { ...shape, x: left, width, "data-tip": station.name });
        for (let place = 1; place < station.places && !station.isPlatform; place++) {
          draw(row, "path", { class: "divider", d: `M${left + (width * place) / station.places} ${TANK_TOP + 8}V${FLOOR}` });
        }
        const turned = { "text-anchor": "end", transform: `rotate(${room < 20 ? -90 : -55} ${middle + 3} ${FLOOR + 11})`, x: middle + 3, y: FLOOR + 11 };
        draw(row, "text", slanted ? turned : { "text-anchor": "middle", x: middle, y: FLOOR + 17 }, shorten(station.name, 22));
        boxes[strip.rail][index] = { left, width, top: number * rowHeight };
      });
    }
  });
  const topsOf = (rail) => [...strips.keys()].filter((number) => strips[number].rail === rail).map((number) => number * rowHeight);
  const topAt = (rail, station) => boxes[rail][station]?.top ?? topsOf(rail)[0];
  const legsOf = trace.paths.map((_, hoist) => trace.legs.filter((leg) => leg.hoist === hoist));
  const shuttles = [...trace.stations.keys()].filter((index) => trace.stations[index].crossing !== null);
  const endsOf = (station) => boxes.map((own) => own[station]).filter(Boolean);
  for (const [one, other] of shuttles.map(endsOf)) {
    draw(tracks, "line", { class: "track", x1: one.left + one.width / 2, y1: one.top + FLOOR, x2: other.left + other.width / 2, y2: other.top + TANK_TOP });
  }
  const moving = draw(svg, "g");
  const partWidth = clamp(room * 0.36, 5, 32);

  function shuttleAt(station, time) {
    const crossings = trace.crossings.filter((crossing) => crossing.station === station);
    const crossing = crossings.findLast(({ start }) => start <= time) ?? crossings[0];
    if (!crossing) {
      const leg = trace.legs.find((leg) => leg.source === station || leg.target === station);
      return (leg && boxes[trace.paths[leg.hoist].rail][station]) ?? endsOf(station)[0];
    }
    const [from, to] = [boxes[crossing.source][station], boxes[crossing.target][station]];
    const share = shareOf(time, crossing.start, crossing.end);
    const isLoaded = crossing.isLoaded && crossing.start <= time && time < crossing.end;
    return { left: between(from.left, to.left, share), width: from.width, top: between(from.top, to.top, share), isLoaded };
  }

  function part(parent, item, middle, y, tip, width = partWidth) {
    const shape = { x: middle - width / 2, y, width, height: PART_HEIGHT, rx: 2 };
    draw(parent, "rect", { class: "part", ...shape, fill: colourOf(item), "data-tip": tip, "data-serial": item.serial });
  }

  function gauge(soak, time, left, width, top) {
    const full = 1.15 * Math.max(soak.high ?? soak.low * 1.5, soak.nominal ?? 0, soak.end - soak.start + soak.wet, 1e-9);
    const y = (value) => top + FLOOR - 3 - (TANK_HEIGHT - 6) * Math.min(1, value / full);
    const wide = clamp(width * 0.22, 3, 12);
    const edge = left + width - wide - 1;
    const band = (kind, from, to, inset = 0) =>
      draw(moving, "rect", { class: kind, x: edge + inset, width: wide - 2 * inset, y: y(to), height: Math.max(1, y(from) - y(to)) });
    band("gauge-track", 0, full);
    band("gauge-window", soak.low, soak.high ?? full);
    const soaked = time - soak.start + soak.wet;
    band(!soak.doubt && soak.high !== null && soaked > soak.high + 1e-4 ? "gauge-level over" : "gauge-level", 0, soaked, wide / 3.2);
    if (soak.nominal !== null) draw(moving, "path", { class: "gauge-nominal", d: `M${edge - 2} ${y(soak.nominal)}h${wide + 3}` });
  }

  // From 0, hook in the tank, to 1, hook up.
  function raised(leg, time) {
    const lifted = leg.lifted > leg.start ? Math.min(leg.lifted, leg.leaves) : leg.leaves;
    if (time < lifted) return shareOf(time, leg.start, lifted);
    return time <= leg.arrives ? 1 : 1 - shareOf(time, leg.arrives, leg.end);
  }

  // The strip that a hoist's trolley is over, or a height between two.
  function trolleyTop(hoist, time) {
    const [{ rail }, legs] = [trace.paths[hoist], legsOf[hoist]];
    if (!legs.length) return topsOf(rail)[0];
    const index = Math.max(0, legs.findLastIndex((leg) => leg.start <= time));
    const [leg, next] = [legs[index], legs[index + 1]];
    if (next && time > leg.end) return between(topAt(rail, leg.target), topAt(rail, next.source), shareOf(time, leg.end, leg.end + next.approach));
    return between(topAt(rail, leg.source), topAt(rail, leg.target), shareOf(time, leg.leaves, leg.arrives));
  }

  function showHoist(path, hoist, time) {
    const [position, tops] = [positionAt(path, time), topsOf(path.rail)];
    if (tops.length > 1) draw(moving, "path", { class: "bridge", stroke: path.colour, d: `M${x(position)} ${tops[0] + RAIL_Y}V${tops.at(-1) + RAIL_Y}` });
    const group = draw(moving, "g", { class: "hoist", "data-position": position, transform: `translate(${x(position)} ${trolleyTop(hoist, time)})` });
    const leg = legsOf[hoist].find((leg) => leg.start <= time && time < leg.end);
    const stays = legsOf[hoist].some((leg) => isKept(leg) && leg.stoodFrom <= time && time < leg.start);
    const resting = stays ? LOWERED : RAISED - 8;
    const hook = leg ? between(LOWERED, RAISED, raised(leg, time)) : resting;
    draw(group, "path", { class: "rope", d: `M0 ${RAIL_Y}V${hook}m-5 0h10` });
    const half = clamp(room / 2, 9, 20);
    draw(group, "rect", { class: "body", fill: path.colour, x: -half, y: RAIL_Y - 11, width: 2 * half, height: 22, rx: 3 });
    draw(group, "text", { y: RAIL_Y + 4 }, String(hoist + 1));
    if (leg) part(group, leg, 0, hook, legDetails(leg));
  }

  return (time) => {
    moving.replaceChildren();
    for (const station of shuttles) {
      const { left, width, top, isLoaded } = shuttleAt(station, time);
      draw(moving, "rect", { class: "shuttle", x: left, y: top + TANK_TOP, width, height: TANK_HEIGHT, "data-tip": trace.stations[station].name });
      // Before its first move and after its last, a part has no colour. A soak is drawn over this.
      if (isLoaded) draw(moving, "rect", { fill: "#8a8a8a", x: left + (width - partWidth) / 2, y: top + LOWERED, width: partWidth, height: PART_HEIGHT, rx: 2 });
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
    trace.paths.forEach((path, hoist) => showHoist(path, hoist, time));
    const lingers = (trace.view[1] - trace.view[0]) / 80;
    for (const mark of trace.marks.filter((mark) => mark.time - 1e-4 <= time && time < mark.time + lingers)) {
      draw(moving, "text", { class: "fault", x: x(mark.position) + 20, y: topAt(mark.rail, mark.station) + TANK_TOP - 6, "data-tip": markDetails(mark) }, "\u2716");
    }
  };
}
