// The occupancy timeline and the time-way diagram. Each shows one page of time, and turns it to follow the cursor.

const PAGE = trace.view[1] - trace.view[0];
const LEFT = 24 + 7 * clamp(Math.max(...trace.stations.map((station) => station.name.length)), 7, 20);
const RIGHT = WIDTH - 24;

function makeChart(svg, height, labels, drawPage, seek) {
  svg.setAttribute("viewBox", `0 0 ${WIDTH} ${height + 26}`);
  for (const { text, y, rule } of labels) {
    draw(svg, "text", { x: LEFT - 8, y: y + 4, "text-anchor": "end" }, shorten(text, 20));
    draw(svg, "line", { class: "rule", x1: LEFT, x2: RIGHT, y1: rule, y2: rule });
  }
  const axis = draw(svg, "g");
  const clip = draw(svg, "clipPath", { id: `${svg.id}-clip` });
  draw(clip, "rect", { x: LEFT, width: RIGHT - LEFT, height });
  const content = draw(svg, "g", { "clip-path": `url(#${clip.id})` });
  const cursor = draw(svg, "line", { class: "cursor", y2: height });
  let begin = null;
  const x = (time) => LEFT + ((time - begin) / PAGE) * (RIGHT - LEFT);

  function drawAxis() {
    const power = 10 ** Math.floor(Math.log10(PAGE / 10));
    const step = power * [1, 2, 5, 10].find((factor) => factor * power >= PAGE / 10);
    for (let tick = Math.max(0, Math.ceil(begin / step)); tick * step <= begin + PAGE; tick++) {
      draw(axis, "text", { x: x(tick * step), y: height + 19, "text-anchor": "middle" }, seconds(tick * step));
      draw(axis, "line", { class: "cycle", x1: x(tick * step), x2: x(tick * step), y1: height, y2: height + 5 });
    }
    for (let cycle = Math.max(0, Math.ceil(begin / trace.cycleTime)); cycle * trace.cycleTime <= begin + PAGE; cycle++) {
      draw(axis, "line", { class: "cycle", x1: x(cycle * trace.cycleTime), x2: x(cycle * trace.cycleTime), y2: height });
    }
  }

  svg.addEventListener("click", (event) => {
    const { left, width } = svg.getBoundingClientRect();
    const share = (((event.clientX - left) * WIDTH) / width - LEFT) / (RIGHT - LEFT);
    if (share >= 0 && share < 1) seek(begin + share * PAGE);
  });

  return (time) => {
    const page = Math.max(0, trace.view[0] + Math.floor((time - trace.view[0]) / PAGE) * PAGE);
    if (page !== begin) {
      begin = page;
      axis.replaceChildren();
      content.replaceChildren();
      drawAxis();
      drawPage(content, x, (from, to) => to >= begin && from <= begin + PAGE);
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

function makeOccupancy(svg, seek) {
  const timed = trace.soaks.filter((soak) => soak.low > 0 || soak.high !== null);
  const needed = new Set([...timed, ...trace.marks].map((item) => item.station));
  const shown = [...trace.stations.keys()].filter((index) => !trace.stations[index].isPlatform || needed.has(index));
  const names = [...shown.map((index) => trace.stations[index].name), ...trace.paths.map((_, hoist) => `Hoist ${hoist + 1}`)];
  const row = names.length > 16 ? 18 : 28;
  const top = (station) => shown.indexOf(station) * row;
  const labels = names.map((text, index) => ({ text, y: (index + 0.5) * row, rule: (index + 1) * row }));

  function drawPage(parent, x, inView) {
    const bar = (from, to, y, height, fill, tip) =>
      draw(parent, "rect", { x: x(from), width: Math.max(1, x(to) - x(from) - 0.5), y, height, fill, "data-tip": tip });
    for (const soak of trace.soaks) {
      if (!shown.includes(soak.station) || !inView(soak.start, Math.max(soak.end, soak.start + (soak.high ?? 0)))) continue;
      bar(soak.start, soak.end, top(soak.station) + row * 0.12, row * 0.52, trace.products[soak.product].colour, soakDetails(soak));
      const [first, y] = [x(soak.start + soak.low), top(soak.station) + row * 0.8];
      const close = soak.high === null ? `H${Math.max(first, x(soak.end)) + 14}l-3 -2m3 2l-3 2` : `H${x(soak.start + soak.high)}m0 -2.5v5`;
      draw(parent, "path", { class: "window", d: `M${first} ${y - 2.5}v5m0 -2.5${close}` });
    }
    trace.trips.forEach((trip, index) => {
      const [y, before] = [(shown.length + trip.hoist) * row, trace.trips[index - 1]];
      if (trip.approach > 0 && inView(before.end, trip.start)) {
        const tip = `Empty to ${trace.stations[trip.source].name}, ${seconds(trip.approach)}`;
        bar(before.end, before.end + trip.approach, y + row * 0.38, row * 0.24, "#8a8a8a", tip);
      }
      if (inView(trip.start, trip.end)) bar(trip.start, trip.end, y + row * 0.2, row * 0.6, trace.products[trip.product].colour, tripDetails(trip));
    });
    drawMarks(parent, x, inView, (mark) => top(mark.station) + row * 0.4);
  }
  return makeChart(svg, names.length * row, labels, drawPage, seek);
}

function makeTimeWay(svg, seek) {
  const height = clamp(trace.stations.length * 21, 240, 1100);
  const y = (position) => height - 12 - railShare(position) * (height - 24);
  const at = (station) => y(trace.stations[station].position);
  const labels = [];
  for (const station of [...trace.stations].sort((a, b) => a.position - b.position)) {
    const last = labels.at(-1);
    if (last && last.y - y(station.position) < 10) last.text += `, ${station.name}`;
    else labels.push({ text: station.name, y: y(station.position), rule: y(station.position) });
  }

  function drawPage(parent, x, inView) {
    const line = (corners, attributes) =>
      draw(parent, "polyline", { points: corners.map(([time, place]) => `${x(time)},${place}`).join(" "), fill: "none", ...attributes });
    for (const soak of trace.soaks.filter((soak) => inView(soak.start, soak.end))) {
      const style = { stroke: trace.products[soak.product].colour, "stroke-width": 8, opacity: 0.3, "data-tip": soakDetails(soak) };
      line([[soak.start, at(soak.station)], [soak.end, at(soak.station)]], style);
    }
    trace.paths.forEach(({ times, positions }, hoist) => {
      const corners = times.flatMap((time, i) => (inView(times[i - 1] ?? time, times[i + 1] ?? time) ? [[time, y(positions[i])]] : []));
      line(corners, { class: "path", "stroke-dasharray": ["4 2", "1.5 2", "8 2 1.5 2"][hoist % 3] });
    });
    for (const trip of trace.trips.filter((trip) => inView(trip.start, trip.end))) {
      const [from, to] = [at(trip.source), at(trip.target)];
      const style = { stroke: trace.products[trip.product].colour, "stroke-width": 3, "data-tip": tripDetails(trip) };
      line([[trip.start, from], [trip.leaves, from], [trip.arrives, to], [trip.end, to]], style);
    }
    drawMarks(parent, x, inView, (mark) => y(mark.position));
  }
  return makeChart(svg, height, labels, drawPage, seek);
}
