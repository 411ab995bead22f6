// A table of text cells that takes a paste from Excel. It always ends in an empty row to type in.

// Names only ever reach the page as text content, never as markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Excel puts a cell in quotes if it holds a tab or a line break.
function pastedRows(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"').replace(/\s+/g, " ") ?? bare).trim());
    if (end === "\n") rows.push([]);
    if (!end) break;
  }
  return rows;
}

// `onEdit` gets the new rows, and a key that is the same while typing goes on in one cell.
// A `turned` grid shows each row as a column, and a `single` one never grows.
function makeGrid(container, headings, onEdit, { turned = false, single = false } = {}) {
  let [rows, inputs] = [[], []];
  const blank = () => headings.map(() => "");
  const withSpare = (given) => [...given.map((row) => [...row]), ...(single || given.at(-1)?.every((text) => !text) ? [] : [blank()])];

  function cell(row, column) {
    const input = element("input", { spellcheck: false, autocomplete: "off", className: headings[column].isName ? "name" : "" });
    input.ariaLabel = `${headings[column].text}, ${turned ? "column" : "row"} ${row + 1}`;
    Object.assign(input.dataset, { row, column });
    (inputs[row] ??= [])[column] = input;
    return element("td", {}, input);
  }

  function tools(row) {
    const button = (text, title, tool) => {
      const made = element("button", { type: "button", title, ariaLabel: title, tabIndex: -1 }, text);
      Object.assign(made.dataset, { row, tool });
      return made;
    };
    const buttons = [button("+", "Insert a row above (Ctrl+Enter)", "insert"), button("\u00d7", "Delete the row (Ctrl+Delete)", "delete")];
    return element("td", { className: "tools" }, ...(single ? [] : buttons));
  }

  function build() {
    const focus = container.contains(document.activeElement) ? document.activeElement : null;
    inputs = [];
    const heads = headings.map(({ text }) => element("th", { scope: turned ? "row" : "col" }, text));
    const body = turned
      ? heads.map((head, column) => element("tr", {}, head, ...rows.map((_, row) => cell(row, column))))
      : rows.map((_, row) => element("tr", {}, ...headings.map((_, column) => cell(row, column)), tools(row)));
    const head = element("thead", {}, ...(turned ? [] : [element("tr", {}, ...heads, element("th"))]));
    container.replaceChildren(element("table", {}, head, element("tbody", {}, ...body)));
    return focus && inputs[Math.min(focus.dataset.row, rows.length - 1)][focus.dataset.column ?? 0];
  }

  function show(given) {
    rows = withSpare(given);
    const [top, focus] = [container.scrollTop, rows.length === inputs.length ? null : build()];
    rows.forEach((row, number) => inputs[number].forEach((input, column) => input.value === row[column] || (input.value = row[column] ?? "")));
    container.scrollTop = top;
    focus?.focus();
  }

  function edit(change, key = null) {
    change();
    while (rows.length > 1 && rows.slice(-2).every((row) => row.every((text) => !text))) rows.pop();
    onEdit(rows, key);
  }

  const useTool = (tool, row) => edit(() => (tool === "insert" ? rows.splice(row, 0, blank()) : rows.splice(row, 1)));
  const placeOf = ({ dataset }) => [Number(dataset.row), Number(dataset.column)];
  container.addEventListener("input", ({ target }) => {
    const [row, column] = placeOf(target);
    edit(() => (rows[row][column] = target.value), `${container.id} ${row} ${column}`);
  });
  container.addEventListener("click", ({ target }) => target.dataset.tool && useTool(target.dataset.tool, Number(target.dataset.row)));
  container.addEventListener("paste", (event) => {
    const [text, [top, left]] = [event.clipboardData.getData("text/plain"), placeOf(event.target)];
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    edit(() =>
      pastedRows(text).forEach((cells, down) =>
        cells.forEach((value, across) => {
          const [row, column] = turned ? [top + across, left + down] : [top + down, left + across];
          if (column < headings.length && !(single && row)) (rows[row] ??= blank())[column] = value;
        }),
      ),
    );
  });
  container.addEventListener("keydown", (event) => {
    const [row, column] = placeOf(event.target);
    const [tool, step] = [{ Enter: "insert", Delete: "delete" }[event.key], { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key]];
    if (event.ctrlKey && tool && !single) useTool(tool, row);
    else if (step) (turned ? inputs[row]?.[column + step] : inputs[row + step]?.[column])?.select();
    else return;
    event.preventDefault();
  });

  // Each problem is {row, column, text}, and is written under its cell.
  function mark(problems) {
    for (const old of container.querySelectorAll(".problem")) old.remove();
    for (const old of container.querySelectorAll("[aria-invalid]")) old.removeAttribute("aria-invalid");
    for (const { row, column, text } of problems) {
      const input = inputs[row]?.[column];
      input?.setAttribute("aria-invalid", "true");
      input?.closest("tr").after(element("tr", { className: "problem" }, element("td", { colSpan: 20 }, element("div", {}, text))));
    }
  }
  return { show, mark, focus: (row, column) => inputs[row]?.[column]?.focus() };
}
