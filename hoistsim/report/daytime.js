// Seconds from time 0 as the line's wall clock shows them, if the trace has one. plots/daytime.py is its twin.

const [DAY, MOST_TICKS] = [86400, 10];

const zoneAt = (time) => trace.clock.zones.findLast((zone) => zone.since <= time) ?? trace.clock.zones[0];

// Whether the time is in the hour by which the clocks go back.
function comesTwice(time) {
  return trace.clock.zones.some((zone, index, zones) => {
    const back = index ? zones[index - 1].offset - zone.offset : 0;
    return zone.since - back <= time && time < zone.since + back;
  });
}

function wallClock(time) {
  const zone = zoneAt(time);
  const [date, daytime] = new Date(Math.floor(time + zone.offset + 1e-5) * 1000).toISOString().split(/[T.]/);
  return { date, daytime, zone, comesTwice: comesTwice(time) };
}

// With the date only on another day than the first.
function timeOfDay(time) {
  const { date, daytime, zone, comesTwice } = wallClock(time);
  const isAnotherDay = trace.clock.hasDate && date !== wallClock(0).date;
  return [isAnotherDay && date, daytime, comesTwice && zone.name].filter(Boolean).join(" ");
}

function dayOf(date) {
  if (trace.clock.hasDate) return date;
  const later = (Date.parse(date) - Date.parse(wallClock(0).date)) / 1000 / DAY;
  return later > 0 ? `day ${later + 1}` : "";
}

function roundTimes(begin, end) {
  const least = (end - begin) / MOST_TICKS;
  const step = trace.clock.steps.find((step) => step >= least) ?? DAY * Math.ceil(least / DAY);
  return trace.clock.zones.flatMap(({ since, offset }, index, zones) => {
    const [first, until] = [Math.ceil((Math.max(begin, since) + offset) / step) * step - offset, zones[index + 1]?.since ?? Infinity];
    const times = [];
    for (let time = first; time <= end && time < until; time += step) times.push(time);
    return times;
  });
}

// The ticks of a time axis. `below` has the day and the zone, where the tick before does not tell them.
function daytimeTicks(begin, end) {
  const times = roundTimes(begin, end);
  const moments = times.map(wallClock);
  const hasSeconds = moments.some(({ daytime }) => !daytime.endsWith(":00"));
  return moments.map(({ date, daytime, zone, comesTwice }, index) => {
    const before = moments[index - 1];
    const [isNewDay, isNewZone] = [before?.date !== date, comesTwice || (before && before.zone !== zone)];
    const below = [isNewDay && dayOf(date), isNewZone && zone.name].filter(Boolean).join(" ");
    return { time: times[index], text: hasSeconds ? daytime : daytime.slice(0, 5), below };
  });
}

const isUnstaffed = (time) => trace.unstaffed.some(({ start, end }) => (start < time || start === 0) && time < end);
