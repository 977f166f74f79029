// Building blocks of both pages. Text enters the document only as text, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const figures = JSON.parse(byId("figures").textContent);

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const distinct = (rows, key) => [...new Set(rows.map((row) => row[key]))];
const where = (rows, wanted) => rows.filter((row) => Object.entries(wanted).every(([key, value]) => row[key] === value));

const fixed = (digits) => (value) => value.toFixed(digits);
const percent = (value) => `${(100 * value).toFixed(1)}%`;
const grouped = (value) => Math.round(value).toLocaleString("en-US");

function fillSelect(select, choices, chosen = choices[0]) {
  select.replaceChildren(...choices.map((choice) => new Option(choice, choice, false, choice === chosen)));
}

/** Each entry is {label, color, symbol?}. */
function fillLegend(legend, entries) {
  legend.replaceChildren(...entries.map(({label, color, symbol = "■"}) => {
    const key = element("b", symbol);
    key.style.color = color;
    return element("span", key, label);
  }));
}

/** Each column is [title, value(row), format(value, row)?]. A click on a title sorts by it; another reverses that. */
function sortableTable(columns, rows) {
  const body = element("tbody");
  const show = (ordered) => body.replaceChildren(...ordered.map((row) => element("tr", ...columns.map(
    ([, value, format = String]) => element("td", value(row) == null ? "–" : format(value(row), row))))));

  const heads = columns.map(([title, value]) => {
    const head = element("th", element("button", title));
    head.addEventListener("click", () => {
      const sign = head.ariaSort === "ascending" ? -1 : 1;
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = sign > 0 ? "ascending" : "descending";
      const key = (row) => value(row) ?? Infinity;
      show([...rows].sort((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b)))));
    });
    return head;
  });
  show(rows);
  const frame = element("div", element("table", element("thead", element("tr", ...heads)), body));
  frame.className = "table";
  return frame;
}
