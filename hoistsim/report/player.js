// The clock that drives the drawings, and the controls that drive the clock.

const byId = (id) => document.getElementById(id);
const [play, speed, scrubber, clock, tip, follow] = ["play", "speed", "scrubber", "clock", "tip", "follow"].map(byId);
const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200];
const dimming = new CSSStyleSheet();
let [views, moveStarts, now, frame] = [[], [], 0, null];

// Draws a trace afresh, at `time` or else where the line is full.
function showTrace(raw, time = null) {
  readTrace(raw);
  const drawings = { line: makeLine, occupancy: makeOccupancy, "time-way": makeTimeWay, ...(trace.loadBars.length ? { loads: makeLoads } : {}) };
  views = Object.entries(drawings).map(([id, make]) => {
    byId(id).replaceChildren();
    return make(byId(id), seek);
  });
  byId("loads-chart").hidden = !trace.loadBars.length;
  for (const warning of document.querySelectorAll(".not-to-scale")) warning.hidden = trace.rails.every((rail) => rail.is_to_scale);
  const isInUse = {
    nominal: trace.soaks.some((soak) => soak.nominal !== null),
    standing: trace.legs.some(isKept),
    unstaffed: trace.unstaffed.some(({ start }) => start < trace.end),
    doubts: trace.soaks.some((soak) => soak.doubt),
    open: trace.loadBars.some(isLeftOpen),
    guessed: trace.guessesHoists,
  };
  for (const words of document.querySelectorAll("[data-explains]")) words.hidden = !isInUse[words.dataset.explains];
  moveStarts = trace.legs.map((leg) => leg.start).sort((a, b) => a - b);
  scrubber.max = trace.end;
  showLegends();
  seek(time ?? trace.view[0]);
}

function showLegends() {
  const entry = (colour, text) => {
    const [span, swatch] = [document.createElement("span"), document.createElement("i")];
    swatch.style.background = colour;
    span.append(swatch, text);
    return span;
  };
  const products = trace.products.filter((product) => product.colour).map(({ colour, name }) => entry(colour, name));
  byId("product-legend").replaceChildren(...(trace.partColours ? ["Each part has its own colour."] : products));
  byId("hoist-legend").replaceChildren(...trace.paths.map(({ colour, name }) => entry(colour, name)));
  const parts = [...new Map(trace.legs.map((leg) => [leg.serial, leg])).values()].sort((a, b) => a.serial - b.serial);
  follow.replaceChildren(
    new Option("nothing", ""),
    ...trace.paths.map(({ name }, hoist) => new Option(name, `hoist ${hoist}`)),
    ...parts.map((leg) => new Option(described(leg), `serial ${leg.serial}`)),
  );
  dimOthers();
}

function dimOthers() {
  const [kind, number] = follow.value.split(" ");
  const others = `svg :is([data-serial], [data-hoist]):not([data-${kind}="${Number(number)}"])`;
  dimming.replaceSync(kind ? `${others} { opacity: 0.13; } svg .band[data-${kind}="${Number(number)}"] { opacity: 0.75; }` : "");
}

function readout(time) {
  if (trace.clock) return `${timeOfDay(time)}${isUnstaffed(time) ? ", not staffed" : ""}`;
  const cycle = trace.cycleTime ? `, cycle ${Math.floor(time / trace.cycleTime + 1e-9) + 1}${time < trace.fullFrom ? ", filling" : ""}` : "";
  return `${time.toFixed(1)} s${cycle}`;
}

function seek(time) {
  if (!trace) return;
  now = clamp(time, 0, trace.end);
  scrubber.value = now;
  clock.textContent = readout(now);
  for (const show of views) show(now);
}

function setPlaying(playing) {
  cancelAnimationFrame(frame);
  frame = null;
  play.textContent = playing && trace ? "Pause" : "Play";
  if (!playing || !trace) return;
  if (now >= trace.end) seek(0);
  let last = null;
  frame = requestAnimationFrame(function advance(stamp) {
    // A tab that was hidden must not leap ahead when it comes back.
    seek(now + (Math.min(stamp - (last ?? stamp), 250) / 1000) * Number(speed.value));
    last = stamp;
    if (now < trace.end) frame = requestAnimationFrame(advance);
    else setPlaying(false);
  });
}

const changeSpeed = (by) => (speed.selectedIndex = clamp(speed.selectedIndex + by, 0, SPEEDS.length - 1));
const KEYS = {
  " ": () => setPlaying(frame === null),
  ArrowLeft: (event) => seek(now - (event.shiftKey ? 10 : 1)),
  ArrowRight: (event) => seek(now + (event.shiftKey ? 10 : 1)),
  "+": () => changeSpeed(1),
  "=": () => changeSpeed(1),
  "-": () => changeSpeed(-1),
  "[": () => seek(moveStarts.findLast((start) => start < now - 1e-6) ?? 0),
  "]": () => seek(moveStarts.find((start) => start > now + 1e-6) ?? trace.end),
};

document.adoptedStyleSheets = [dimming];
for (const factor of SPEEDS) speed.add(new Option(`${factor}\u00d7`, factor, false, factor === 20));
play.addEventListener("click", () => setPlaying(frame === null));
scrubber.addEventListener("input", () => seek(Number(scrubber.value)));
follow.addEventListener("change", () => {
  dimOthers();
  const own = trace.legs.filter((leg) => follow.value === `serial ${leg.serial}`);
  if (own.length && !(own.some((leg) => leg.start <= now) && own.some((leg) => leg.end >= now))) seek(Math.min(...own.map((leg) => leg.start)));
});
document.addEventListener("dblclick", ({ target }) => {
  if (!target.closest("svg")) return;
  follow.value = target.dataset.serial ? `serial ${target.dataset.serial}` : "";
  dimOthers();
});
document.addEventListener("keydown", (event) => {
  const { target } = event;
  const belongsToControl = (target !== scrubber && target.matches("select, input, textarea, [role=tab]")) || (event.key === " " && target.matches("button, summary"));
  if (!trace || belongsToControl || event.ctrlKey || event.metaKey || event.altKey || !(event.key in KEYS)) return;
  event.preventDefault();
  KEYS[event.key](event);
});
document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-time]");
  if (!button) return;
  setPlaying(false);
  seek(Number(button.dataset.time));
  byId("animation").scrollIntoView();
  scrubber.focus({ preventScroll: true });
});
document.addEventListener("pointermove", (event) => {
  const text = event.target.dataset?.tip;
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = `${clamp(event.clientX + 14, 0, innerWidth - 340)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
});
