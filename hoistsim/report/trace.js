// The replay's trace, and the helpers that the drawings share.

const WIDTH = 1200;
let trace = null;

const named = (fields, rows) => rows.map((row) => Object.fromEntries(fields.split(" ").map((field, i) => [field, row[i]])));

function readTrace(raw) {
  const trips = named("hoist product serial source target move lift start leaves arrives end approach", raw.trips);
  const marks = named("time kind station position rail", raw.marks);
  trace = {
    ...raw,
    trips,
    marks,
    stations: named("name isPlatform places crossing", raw.stations),
    rails: named("name positions hoists isToScale low high offset sign", raw.rails),
    rows: named("station place label", raw.rows),
    products: named("name colour", raw.products),
    soaks: named("station product serial start end low high ok place rail leavesBy", raw.soaks),
    ferries: named("station start end source target isLoaded", raw.ferries),
    outages: named("station start end", raw.outages),
    paths: named("times positions rail colour", raw.paths),
    end: [...trips.map((trip) => trip.end), ...marks.map((mark) => mark.time)].reduce((a, b) => Math.max(a, b), raw.view[1]),
  };
}

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const seconds = (value) => `${Number(value.toFixed(2))} s`;
const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}\u2026` : text);
const partName = (serial) => trace.loads[serial] ?? String(serial);
const colourOf = ({ product, serial }) =>
  trace.partColours ? trace.partColours[(serial - 1) % trace.partColours.length] : trace.products[product].colour;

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

const described = ({ product, serial }) => `${trace.products[product].name} (${trace.loads[serial] ?? `part ${serial}`})`;

function soakDetails(soak) {
  const allowed = soak.high === null ? `at least ${seconds(soak.low)}` : `${seconds(soak.low)} to ${seconds(soak.high)}`;
  return (
    `${described(soak)} in ${trace.stations[soak.station].name}\n` +
    `${seconds(soak.end - soak.start)}, from ${seconds(soak.start)} to ${seconds(soak.end)}\n` +
    `allowed: ${allowed}${soak.ok ? "" : " (violated)"}`
  );
}

function tripDetails(trip) {
  return (
    `Hoist ${trip.hoist + 1} takes ${described(trip)}\n` +
    `from ${trace.stations[trip.source].name} to ${trace.stations[trip.target].name}\n` +
    `${seconds(trip.start)} to ${seconds(trip.end)}`
  );
}

const ferryDetails = (ferry) =>
  `${trace.stations[ferry.station].name} crosses ${ferry.isLoaded ? "loaded" : "empty"} to rail ${trace.rails[ferry.target].name}\n` +
  `${seconds(ferry.start)} to ${seconds(ferry.end)}`;

const markDetails = (mark) =>
  `${mark.kind.replaceAll("_", " ")} at ${trace.stations[mark.station].name}, ${seconds(mark.time)}`;
