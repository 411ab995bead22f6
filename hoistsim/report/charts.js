// The occupancy timeline and the time-way diagram. Each shows one page of time, and turns it to follow the cursor.

const RIGHT = WIDTH - 24;
// The distance between stations that share a position.
const LANE = 13;

// On the clock, an axis has a second line for the dates.
const axisHeight = () => (trace.clock ? 40 : 26);

function drawTick(parent, x, height, { text, below }) {
  draw(parent, "text", { class: "tick", x, y: height + 19, "text-anchor": "middle" }, text);
  if (below) draw(parent, "text", { class: "day", x, y: height + 34, "text-anchor": x > RIGHT - 30 ? "end" : "middle" }, below);
}

// `x` stays within the chart.
function shadeUnstaffed(parent, x, height) {
  for (const { start, end } of trace.unstaffed.filter(({ start, end }) => x(end) > x(start))) {
    draw(parent, "rect", { class: "unstaffed", x: x(start), width: x(end) - x(start), height, "data-tip": `not staffed\n${when(start)} to ${when(end)}` });
  }
}

function ticksEvery(step, begin, end, textOf) {
  const ticks = [];
  for (let tick = Math.max(0, Math.ceil(begin / step)); tick * step <= end; tick++) ticks.push({ time: tick * step, text: textOf(tick * step) });
  return ticks;
}

function pageTicks(begin, length) {
  if (trace.clock) return daytimeTicks(begin, begin + length);
  const power = 10 ** Math.floor(Math.log10(length / 10));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= length / 10);
  return ticksEvery(step, begin, begin + length, seconds);
}

function makeChart(svg, height, labels, drawPage, seek) {
  const pageLength = trace.view[1] - trace.view[0];
  const left = 24 + 7 * clamp(Math.max(...trace.rows.map((row) => row.label.length), ...[...trace.stations, ...trace.paths].map(({ name }) => name.length)), 7, 20);
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${height + axisHeight()}`);
  svg.dataset.secondsWide = (pageLength * WIDTH) / (RIGHT - left);
  for (const { text, y, rule, isHeading } of labels) {
    draw(svg, "text", { class: isHeading ? "heading" : "", x: left - 8, y: y + 4, "text-anchor": "end" }, shorten(text, 20));
    draw(svg, "line", { class: isHeading ? "cycle" : "rule", x1: left, x2: RIGHT, y1: rule, y2: rule });
  }
  const axis = draw(svg, "g");
  const clip = draw(svg, "clipPath", { id: `${svg.id}-clip` });
  draw(clip, "rect", { x: left, width: RIGHT - left, height });
  const content = draw(svg, "g", { "clip-path": `url(#${clip.id})` });
  const cursor = draw(svg, "line", { class: "cursor", y2: height });
  let begin = null;
  const x = (time) => left + ((time - begin) / pageLength) * (RIGHT - left);
  const within = (time) => clamp(x(time), left, RIGHT);

  function drawAxis() {
    shadeUnstaffed(axis, within, height);
    for (const tick of pageTicks(begin, pageLength)) {
      drawTick(axis, x(tick.time), height, tick);
      draw(axis, "line", { class: "cycle", x1: x(tick.time), x2: x(tick.time), y1: height, y2: height + 5 });
    }
    const period = trace.cycleTime;
    for (let cycle = Math.max(0, Math.ceil(begin / period)); period && cycle * period <= begin + pageLength; cycle++) {
      draw(axis, "line", { class: "cycle", x1: x(cycle * period), x2: x(cycle * period), y2: height });
    }
  }

  svg.onclick = (event) => {
    const box = svg.getBoundingClientRect();
    const share = (((event.clientX - box.left) * WIDTH) / box.width - left) / (RIGHT - left);
    if (share >= 0 && share < 1) seek(begin + share * pageLength);
  };

  return (time) => {
    const page = Math.max(0, trace.view[0] + Math.floor((time - trace.view[0]) / pageLength + 1e-9) * pageLength);
    if (page !== begin) {
      begin = page;
      axis.replaceChildren();
      content.replaceChildren();
      drawAxis();
      const inView = (from, to) => to >= begin && from <= begin + pageLength;
      drawPage(content, x, inView, within);
    }
    cursor.setAttribute("x1", x(time));
    cursor.setAttribute("x2", x(time));
  };
}

function drawMarks(parent, x, inView, y) {
  for (const mark of trace.marks.filter((mark) => inView(mark.time, mark.time))) {
    draw(parent, "text", { class: "fault", x: x(mark.time), y: y(mark) + 6, "data-tip": markDetails(mark) }, "\u2716");
  }
}

function drawName(parent, serial, from, to, y, kind = "") {
  const name = shorten(partName(serial), 10);
  if (to - from > 6 * name.length + 4) draw(parent, "text", { class: `name ${kind}`, x: (from + to) / 2, y: y + 3.3, "data-serial": serial }, name);
}

const isDark = (colour) => [0.3, 0.59, 0.11].reduce((sum, share, i) => sum + share * parseInt(colour.substr(1 + 2 * i, 2), 16), 0) < 125;
const ofSoak = (soak) => ({ "data-tip": soakDetails(soak), "data-serial": soak.serial });
const ofLeg = (leg) => ({ "data-tip": legDetails(leg), "data-serial": leg.serial, "data-hoist": leg.hoist, "data-move": leg.move });
const ofStanding = (leg) => ({ class: "standing", stroke: trace.paths[leg.hoist].colour, "data-tip": standingDetails(leg), "data-serial": leg.serial, "data-hoist": leg.hoist });

function drawDoubt(parent, soak, x, y) {
  if (soak.doubt === "doubtful") draw(parent, "circle", { class: "doubtful", cx: x, cy: y, r: 2.5, ...ofSoak(soak) });
  else draw(parent, "text", { class: "untold", x, y: y + 4, ...ofSoak(soak) }, "?");
}

function makeOccupancy(svg, seek) {
  const names = [...trace.rows.map((row) => row.label), ...trace.paths.map((path) => path.name)];
  const row = names.length > 16 ? 19 : 28;
  const tops = new Map(trace.rows.map(({ station, place }, index) => [`${station} ${place}`, index * row]));
  const top = ({ station, place = 0 }) => tops.get(`${station} ${place}`);
  const labels = names.map((text, index) => ({ text, y: (index + 0.5) * row, rule: (index + 1) * row }));

  function drawPage(parent, x, inView, within) {
    const bar = (from, to, y, height, attributes) =>
      draw(parent, "rect", { x: x(from), width: Math.max(1, x(to) - x(from) - 0.5), y, height, ...attributes });
    for (const outage of trace.outages) {
      bar(outage.start, outage.end ?? 2 * trace.end, top(outage), row * trace.stations[outage.station].places, { class: "down", "data-tip": "out of service" });
    }
    for (const soak of trace.soaks) {
      if (top(soak) === undefined || !inView(soak.start, Math.max(soak.end, reaches(soak, soak.high ?? 0)))) continue;
      bar(soak.start, soak.end, top(soak) + row * 0.1, row * 0.56, { fill: colourOf(soak), ...ofSoak(soak) });
      drawName(parent, soak.serial, within(soak.start), within(soak.end), top(soak) + row * 0.38, isDark(colourOf(soak)) ? "on-dark" : "");
      const [first, y] = [x(reaches(soak, soak.low)), top(soak) + row * 0.82];
      const close = soak.high === null ? `H${x(Math.max(reaches(soak, soak.nominal ?? soak.low), soak.end)) + 14}l-3 -2m3 2l-3 2` : `H${x(reaches(soak, soak.high))}m0 -2.5v5`;
      draw(parent, "path", { class: "window", d: `M${first} ${y - 2.5}v5m0 -2.5${close}`, "data-serial": soak.serial });
      if (soak.nominal !== null) draw(parent, "path", { class: "nominal", d: `M${x(reaches(soak, soak.nominal))} ${y - 3}l3 3l-3 3l-3 -3z`, "data-serial": soak.serial });
    }
    for (const soak of trace.soaks.filter((soak) => soak.doubt && top(soak) !== undefined && inView(soak.end, soak.end))) {
      drawDoubt(parent, soak, x(soak.end), top(soak) + row * 0.38);
    }
    for (const crossing of trace.crossings.filter((crossing) => inView(crossing.start, crossing.end))) {
      // Mid-route, a loaded crossing is simply part of a soak.
      if (crossing.isLoaded && !trace.stations[crossing.station].isPlatform) continue;
      bar(crossing.start, crossing.end, top(crossing) + row * 0.26, row * 0.24, { fill: crossing.isLoaded ? "#1f2428" : "#8a8a8a", "data-tip": crossingDetails(crossing) });
    }
    trace.legs.forEach((leg, index) => {
      const [y, before] = [(trace.rows.length + leg.hoist) * row, trace.legs[index - 1]];
      if (leg.approach > 0 && inView(before.end, leg.start)) {
        const tip = `Empty to ${trace.stations[leg.source].name}, ${seconds(leg.approach)}`;
        bar(before.end, before.end + leg.approach, y + row * 0.38, row * 0.24, { fill: "#8a8a8a", "data-tip": tip, "data-hoist": leg.hoist });
      }
      if (isKept(leg) && inView(leg.stoodFrom, leg.start)) bar(leg.stoodFrom, leg.start, y + row * 0.24, row * 0.52, ofStanding(leg));
      if (inView(leg.start, leg.end)) bar(leg.start, leg.end, y + row * 0.2, row * 0.6, { fill: colourOf(leg), ...ofLeg(leg) });
    });
    drawMarks(parent, x, inView, (mark) => top(mark) + row * 0.4);
  }
  return makeChart(svg, names.length * row, labels, drawPage, seek);
}

function makeTimeWay(svg, seek) {
  const level = (rail, position) => trace.rails[rail].offset + trace.rails[rail].sign * position;
  const ends = trace.rails.flatMap((rail, number) => [level(number, rail.low), level(number, rail.high)]);
  const [first, extent] = [Math.min(...ends), Math.max(...ends) - Math.min(...ends)];
  const several = trace.rails.length > 1;
  const foot = 12 + LANE * Math.min(3, Math.max(...trace.rails.flatMap((rail) => Object.values(rail.lanes))));
  const [head, height] = [foot + (several ? 22 : 0), clamp((trace.stations.length + 4 * trace.rails.length - 4) * 21, 240, 1200)];
  const y = (rail, position) => head + (extent ? (level(rail, position) - first) / extent : 0.5) * (height - head - foot);
  // Stations that share a position lie on either side of it, but stay clear of the next one.
  const heights = trace.rails.map(({ positions, lanes }, rail) => {
    const all = Object.values(positions).map((position) => y(rail, position));
    return (station) => {
      const middle = y(rail, positions[station] ?? 0);
      const toNext = Math.min(...all.filter((other) => other !== middle).map((other) => Math.abs(other - middle)));
      const lane = Math.min(LANE, toNext / Math.max(1, all.filter((other) => other === middle).length));
      return middle + (lanes[station] ?? 0) * lane;
    };
  });
  const at = (rail, station) => heights[rail](station);
  const labels = [];
  trace.rails.forEach((rail, number) => {
    const above = Math.min(y(number, rail.low), y(number, rail.high)) - foot - 8;
    if (several) labels.push({ text: `rail ${rail.name}`, y: above, rule: above, isHeading: true });
    for (const station of Object.keys(rail.positions).sort((a, b) => at(number, a) - at(number, b))) {
      const [last, name, place] = [labels.at(-1), trace.stations[station].name, at(number, station)];
      if (last && place - last.y < 10) last.text += `, ${name}`;
      else labels.push({ text: name, y: place, rule: place });
    }
  });

  function drawPage(parent, x, inView, within) {
    const line = (corners, attributes) =>
      draw(parent, "polyline", { points: corners.map(([time, place]) => `${x(time)},${place}`).join(" "), fill: "none", ...attributes });
    for (const soak of trace.soaks.filter((soak) => inView(soak.start, soak.end))) {
      const { places, crossing } = trace.stations[soak.station];
      const aside = (soak.place - (places - 1) / 2) * Math.min(8, 24 / places);
      const [here, there] = [at(soak.rail, soak.station) + aside, at(soak.leavesBy, soak.station) + aside];
      const over = here === there ? soak.start : Math.min(soak.end, soak.start + crossing);
      line([[soak.start, here], [over, there], [soak.end, there]], { class: "band", stroke: colourOf(soak), "stroke-width": places > 1 ? 7 : 10, ...ofSoak(soak) });
      drawName(parent, soak.serial, within(over), within(soak.end), there);
    }
    for (const crossing of trace.crossings.filter((crossing) => inView(crossing.start, crossing.end))) {
      line([[crossing.start, at(crossing.source, crossing.station)], [crossing.end, at(crossing.target, crossing.station)]], { class: "crossing", "data-tip": crossingDetails(crossing) });
    }
    trace.paths.forEach(({ times, positions, rail, colour }, hoist) => {
      const corners = times.flatMap((time, i) => (inView(times[i - 1] ?? time, times[i + 1] ?? time) ? [[time, y(rail, positions[i])]] : []));
      line(corners, { class: "path", stroke: colour, "data-hoist": hoist });
    });
    for (const leg of trace.legs.filter((leg) => isKept(leg) && inView(leg.stoodFrom, leg.start))) {
      const middle = at(trace.paths[leg.hoist].rail, leg.source);
      draw(parent, "rect", { x: x(leg.stoodFrom), width: x(leg.start) - x(leg.stoodFrom), y: middle - 2.5, height: 5, ...ofStanding(leg) });
    }
    for (const leg of trace.legs.filter((leg) => inView(leg.start, leg.end))) {
      const { rail, colour } = trace.paths[leg.hoist];
      const [from, to] = [at(rail, leg.source), at(rail, leg.target)];
      const parked = leg.leaves < leg.parks && leg.parks < leg.arrives ? [[leg.parks, y(rail, trace.rails[rail].positions[leg.target] ?? 0)]] : [];
      line([[leg.start, from], [leg.leaves, from], ...parked, [leg.arrives, to], [leg.end, to]], { class: "move", stroke: colour, ...ofLeg(leg) });
    }
    drawMarks(parent, x, inView, (mark) => y(mark.rail, mark.position));
  }
  return makeChart(svg, height, labels, drawPage, seek);
}

function wholePlanTicks(span) {
  if (trace.clock) return daytimeTicks(0, span);
  const step = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14400, 43200, 86400, span / 10].find((size) => size >= span / 12);
  return ticksEvery(step, 0, span, (time) => (step >= 3600 ? `${Number((time / 3600).toFixed(1))} h` : seconds(time)));
}

// A bar for each load of a plan, from its first move to its last, and a tick at its due time.
function makeLoads(svg, seek) {
  const loads = trace.loadBars;
  const [row, left] = [loads.length > 60 ? 13 : 20, 24 + 7 * clamp(Math.max(...loads.map((load) => load.name.length)), 7, 20)];
  const span = Math.max(trace.end, ...loads.map((load) => Math.min(load.due ?? 0, 1.5 * trace.end)));
  const [x, height] = [(time) => left + (Math.min(time, span) / span) * (RIGHT - left), loads.length * row];
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${height + axisHeight()}`);
  shadeUnstaffed(svg, x, height);
  for (const tick of wholePlanTicks(span)) {
    draw(svg, "line", { class: "rule", x1: x(tick.time), x2: x(tick.time), y2: height + 5 });
    drawTick(svg, x(tick.time), height, tick);
  }
  loads.forEach((load, index) => {
    const y = index * row;
    const due = load.due === null ? "" : `\ndue at ${when(load.due)}${load.late ? `, ${seconds(load.late)} late` : ""}`;
    const tip = `${described(load)}\n${when(load.start)} to ${when(load.end)}${due}${load.outcome ? `\n${load.outcome}` : ""}`;
    const bar = (from, to, attributes) => draw(svg, "rect", { x: x(from), width: Math.max(1, x(to) - x(from)), y: y + row * 0.18, height: row * 0.64, "data-tip": tip, ...attributes });
    draw(svg, "text", { x: left - 8, y: y + row / 2 + 4, "text-anchor": "end" }, shorten(load.name, 20));
    bar(load.start, load.end, { class: isLeftOpen(load) ? "load open" : "load", fill: colourOf(load), "data-serial": load.serial });
    if (load.late) bar(Math.max(load.due, load.start), load.end, { class: "late" });
    if (load.due !== null) draw(svg, "path", { class: "due", d: `M${x(load.due)} ${y}v${row}`, "data-tip": tip });
  });
  const cursor = draw(svg, "line", { class: "cursor", y2: height });
  svg.onclick = (event) => {
    const box = svg.getBoundingClientRect();
    seek(((((event.clientX - box.left) * WIDTH) / box.width - left) / (RIGHT - left)) * span);
  };
  return (time) => ["x1", "x2"].forEach((end) => cursor.setAttribute(end, x(time)));
}
