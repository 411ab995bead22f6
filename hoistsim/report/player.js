// The clock that drives the three drawings, and the controls that drive the clock.

const [play, speed, scrubber, clock, tip] = ["play", "speed", "scrubber", "clock", "tip"].map((id) => document.getElementById(id));
const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200];
const moveStarts = trace.trips.map((trip) => trip.start).sort((a, b) => a - b);
const views = [
  makeLine(document.getElementById("line")),
  makeOccupancy(document.getElementById("occupancy"), seek),
  makeTimeWay(document.getElementById("time-way"), seek),
];
let now = 0;
let frame = null;

function seek(time) {
  now = clamp(time, 0, END);
  scrubber.value = now;
  const filling = now < trace.fullFrom ? ", filling" : "";
  clock.textContent = `${now.toFixed(1)} s, cycle ${Math.floor(now / trace.cycleTime + 1e-9) + 1}${filling}`;
  for (const show of views) show(now);
}

function setPlaying(playing) {
  cancelAnimationFrame(frame);
  frame = null;
  play.textContent = playing ? "Pause" : "Play";
  if (!playing) return;
  if (now >= END) seek(0);
  let last = null;
  frame = requestAnimationFrame(function advance(stamp) {
    // A tab that was hidden must not leap ahead when it comes back.
    seek(now + (Math.min(stamp - (last ?? stamp), 250) / 1000) * Number(speed.value));
    last = stamp;
    if (now < END) frame = requestAnimationFrame(advance);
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
  "]": () => seek(moveStarts.find((start) => start > now + 1e-6) ?? END),
};

for (const factor of SPEEDS) speed.add(new Option(`${factor}\u00d7`, factor, false, factor === 20));
scrubber.max = END;
play.addEventListener("click", () => setPlaying(frame === null));
scrubber.addEventListener("input", () => seek(Number(scrubber.value)));
document.addEventListener("keydown", (event) => {
  const belongsToControl = event.target === speed || (event.key === " " && event.target.tagName === "BUTTON");
  if (belongsToControl || event.ctrlKey || event.metaKey || event.altKey || !(event.key in KEYS)) return;
  event.preventDefault();
  KEYS[event.key](event);
});
for (const button of document.querySelectorAll("[data-time]")) {
  button.addEventListener("click", () => {
    setPlaying(false);
    seek(Number(button.dataset.time));
    document.getElementById("animation").scrollIntoView();
    scrubber.focus({ preventScroll: true });
  });
}
document.addEventListener("pointermove", (event) => {
  const text = event.target.dataset?.tip;
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = `${clamp(event.clientX + 14, 0, innerWidth - 340)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
});
seek(trace.view[0]);
