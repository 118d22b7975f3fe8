
// Sorts, filters and shortens the lists. Without it the page shows everything. It never writes text as markup.
"use strict";
document.documentElement.classList.add("loading");

const FIRST = 50;
const FEWEST_TO_FILTER = 8;
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const fold = text => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

function words(item) {
  const walker = document.createTreeWalker(item, NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode.data);
  return fold(texts.join(" "));
}

// Cells without a value come last either way.
function sorted(items, column, isNumeric, sign) {
  const key = item => {
    const text = item.node.cells[column].textContent;
    const value = isNumeric ? parseFloat(text.replace(/^[<>]/, "")) : text;
    return value === "" || Number.isNaN(value) ? null : value;
  };
  const compare = (a, b) =>
    a === null || b === null ? (a === null) - (b === null) : sign * (isNumeric ? a - b : collator.compare(a, b));
  return items.map(item => [key(item), item]).sort((a, b) => compare(a[0], b[0])).map(pair => pair[1]);
}

function enliven(list) {
  const table = list.closest("table");
  const frame = table ? table.parentElement : list;
  const heading = list.closest("section").querySelector("h2").textContent;
  const original = Array.from(list.children, node => ({ node }));
  const labels = table && !table.closest("#choices")
    ? Array.from(table.tHead.querySelectorAll("th"), header => header.textContent) : [];
  table?.classList.toggle("labelled", labels.length > 0);
  let items = original;
  let most = FIRST;

  const filter = make("input", { type: "search", placeholder: "Filter", ariaLabel: `Filter: ${heading}` });
  const count = make("span", { role: "status" });
  const more = make("button", { type: "button", textContent: "Show more" });
  const all = make("button", { type: "button" });
  const [above, below] = [make("div", { className: "tools" }), make("div", { className: "tools" })];
  above.append(filter, count);
  below.append(more, all);

  function show(isPrinting) {
    const wanted = isPrinting ? [] : fold(filter.value).split(/\s+/).filter(Boolean);
    const found = items.filter(item => wanted.every(word => (item.words ??= words(item.node)).includes(word)));
    const shown = isPrinting ? found : found.slice(0, most);
    const fragment = document.createDocumentFragment();
    list.replaceChildren();
    for (const { node } of shown) {
      labels.forEach((label, column) => { if (column > 0) node.cells[column].dataset.label = label; });
      fragment.append(node);
    }
    list.append(fragment);
    const whole = wanted.length ? `${found.length} found among ${items.length}` : `${items.length} in all`;
    count.textContent = shown.length < found.length ? `${whole}, the first ${shown.length} shown` : whole;
    all.textContent = `Show all ${found.length}`;
    below.style.display = shown.length < found.length ? "" : "none";
  }

  filter.addEventListener("input", () => { most = FIRST; show(); });
  more.addEventListener("click", () => { most *= 3; show(); });
  all.addEventListener("click", () => { most = Infinity; show(); });
  // Paper gets every row, since nothing on it would say that some are missing.
  addEventListener("beforeprint", () => show(true));
  addEventListener("afterprint", () => show());

  const headers = table && original.length > 1 ? Array.from(table.tHead.querySelectorAll("th")) : [];
  headers.forEach((header, column) => {
    const button = make("button", { type: "button", textContent: header.textContent });
    header.replaceChildren(button);
    button.addEventListener("click", () => {
      const isAscending = header.getAttribute("aria-sort") !== "ascending";
      headers.forEach(other => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", isAscending ? "ascending" : "descending");
      items = sorted(original, column, header.classList.contains("number"), isAscending ? 1 : -1);
      show();
    });
  });

  if (original.length >= FEWEST_TO_FILTER) {
    frame.before(above);
    frame.after(below);
  }
  show();
}

addEventListener("DOMContentLoaded", () => {
  try {
    document.querySelectorAll(".items").forEach(enliven);
  } finally {
    document.documentElement.classList.remove("loading");
  }
});
