// Draws the line as it stands, and fetches the page anew every second.

const byId = (id) => document.getElementById(id);

function showLine() {
  if (!byId("line")) return;
  readTrace(JSON.parse(byId("trace").textContent));
  makeLine(byId("line"))(0);
}

async function refresh() {
  try {
    const text = await (await fetch("/", { signal: AbortSignal.timeout(5000) })).text();
    byId("sight").replaceWith(new DOMParser().parseFromString(text, "text/html").getElementById("sight"));
    showLine();
    byId("stale").hidden = true;
  } catch {
    byId("stale").hidden = false;
  }
  setTimeout(refresh, 1000);
}

showLine();
setTimeout(refresh, 1000);
