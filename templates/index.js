// Adds sorting and a filter to the table of rates, or of risks. The page is whole without it.
(() => {
  const table = document.querySelector("table[data-find]");
  if (!table) return;
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const heads = [...table.tHead.rows[0].cells];
  const names = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

  function sort(column) {
    const sign = heads[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    heads.forEach((head) => head.removeAttribute("aria-sort"));
    heads[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    rows.sort((one, other) => {
      const [a, b] = [one.cells[column], other.cells[column]];
      if (column === 0) return sign * names.compare(a.textContent, b.textContent);
      const [x, y] = [a.dataset.value, b.dataset.value];
      return x === "" || y === "" ? (x === "") - (y === "") : sign * (x - y); // blanks go last
    });
    body.append(...rows);
  }

  heads.forEach((head, column) => {
    const button = document.createElement("button");
    button.textContent = head.textContent;
    button.addEventListener("click", () => sort(column));
    head.replaceChildren(button);
  });

  const box = Object.assign(document.createElement("input"), { type: "search", placeholder: table.dataset.find });
  box.setAttribute("aria-label", table.dataset.find);
  const count = document.createElement("output");
  box.addEventListener("input", () => {
    const wanted = box.value.trim().toLowerCase();
    for (const row of rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
    count.textContent = wanted ? `${rows.filter((row) => !row.hidden).length} of ${rows.length}` : "";
  });
  const filter = Object.assign(document.createElement("p"), { className: "filter screen-only" });
  filter.append(box, count);
  table.parentElement.before(filter);
})();
