// The replay's trace, and the helpers that the drawings share.

const raw = JSON.parse(document.getElementById("trace").textContent);
const named = (fields, rows) => rows.map((row) => Object.fromEntries(fields.map((field, i) => [field, row[i]])));
const trace = {
  ...raw,
  stations: named(["name", "position", "isPlatform"], raw.stations),
  products: named(["name", "colour"], raw.products),
  trips: named(["hoist", "product", "serial", "source", "target", "start", "leaves", "arrives", "end", "approach"], raw.trips),
  soaks: named(["station", "product", "serial", "start", "end", "low", "high", "ok"], raw.soaks),
  marks: named(["time", "kind", "station", "position"], raw.marks),
  paths: named(["times", "positions"], raw.paths),
};
const WIDTH = 1200;
const END = [...trace.trips.map((trip) => trip.end), ...trace.marks.map((mark) => mark.time)].reduce(
  (a, b) => Math.max(a, b),
  trace.view[1],
);
const RAIL = [...trace.stations.map((station) => station.position), ...trace.paths.flatMap((path) => path.positions)].reduce(
  ([low, high], position) => [Math.min(low, position), Math.max(high, position)],
  [Infinity, -Infinity],
);

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const railShare = (position) => (RAIL[1] > RAIL[0] ? (position - RAIL[0]) / (RAIL[1] - RAIL[0]) : 0.5);
const seconds = (value) => `${Number(value.toFixed(2))} s`;
const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}\u2026` : text);

function positionAt({ times, positions }, time) {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  const share = times[high] > times[low] ? clamp((time - times[low]) / (times[high] - times[low]), 0, 1) : 1;
  return positions[low] + share * (positions[high] - positions[low]);
}

// Names only ever reach the page as text content, never as markup.
function draw(parent, tag, attributes = {}, text = null) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== null) element.textContent = text;
  return parent.appendChild(element);
}

function soakDetails(soak) {
  const allowed = soak.high === null ? `at least ${seconds(soak.low)}` : `${seconds(soak.low)} to ${seconds(soak.high)}`;
  return (
    `${trace.products[soak.product].name} (part ${soak.serial}) in ${trace.stations[soak.station].name}\n` +
    `${seconds(soak.end - soak.start)}, from ${seconds(soak.start)} to ${seconds(soak.end)}\n` +
    `allowed: ${allowed}${soak.ok ? "" : " (violated)"}`
  );
}

function tripDetails(trip) {
  return (
    `Hoist ${trip.hoist + 1} takes ${trace.products[trip.product].name} (part ${trip.serial})\n` +
    `from ${trace.stations[trip.source].name} to ${trace.stations[trip.target].name}\n` +
    `${seconds(trip.start)} to ${seconds(trip.end)}`
  );
}

const markDetails = (mark) =>
  `${mark.kind.replaceAll("_", " ")} at ${trace.stations[mark.station].name}, ${seconds(mark.time)}`;
