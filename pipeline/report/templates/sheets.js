"use strict";
// What the report and the workbench share.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// The source table, copied into a finding with that finding's cells marked.

function sheetOf(source) {
  // This is the page's own markup, in which all catalog text is already escaped.
  const template = make("template", { innerHTML: source.querySelector("noscript").textContent });
  return document.adoptNode(template.content.firstElementChild);
}

function pinKeys(sheet) {
  const table = sheet.querySelector("table");
  const heads = [...table.rows[0].cells];
  const origin = heads[0].getBoundingClientRect().left;
  const edge = heads
    .slice(0, Number(table.dataset.keys) + 1)
    .map((head) => head.getBoundingClientRect().right - origin)
    .findLast((right, index) => !index || right < sheet.clientWidth * 0.45);
  const boxes = [...table.rows].flatMap((row) =>
    [...row.cells].slice(0, 4).map((cell) => [cell, cell.getBoundingClientRect()]),
  );
  for (const [cell, box] of boxes) {
    if (box.right - origin > edge + 1) continue;
    cell.classList.add("pinned");
    cell.style.left = `${box.left - origin}px`;
  }
  // A header that fills most of the view would hide the rows it explains.
  table.classList.toggle("loose", table.tHead.offsetHeight > sheet.clientHeight * 0.55);
  return edge;
}

function centre(sheet, cell, edge) {
  const [frame, box] = [sheet, cell].map((element) => element.getBoundingClientRect());
  const head = sheet.querySelector(".loose") ? 0 : sheet.querySelector("thead").offsetHeight;
  if (!cell.closest("thead")) {
    sheet.scrollTop += box.top + box.height / 2 - frame.top - (head + sheet.clientHeight) / 2;
  }
  if (box.right > frame.right - 40) {
    sheet.scrollLeft += box.left + box.width / 2 - frame.left - (edge + sheet.clientWidth) / 2;
  }
}

function showTable(finding, target) {
  const source = byId(`table-${target.dataset.table}`)?.parentElement;
  if (!source) return;
  const sheet = sheetOf(source);
  const cellOf = ({ dataset }) =>
    dataset.table === target.dataset.table ? sheet.querySelector(`[data-at="${dataset.at}"]`) : null;
  const rowOf = ({ dataset }) => sheet.querySelector(`[data-line="${parseInt(dataset.at)}"]`);
  all(".evidence li", finding).forEach((item, index) => {
    const cell = cellOf(item);
    if (!cell || cell.dataset.tag) return;
    cell.classList.add("witness");
    // A letter, as a digit beside a value would read as part of it.
    cell.dataset.tag = String.fromCharCode(97 + index);
    cell.title = `Evidence ${cell.dataset.tag}`;
  });
  const isOwn = target.dataset.table === finding.dataset.table;
  if (isOwn) {
    rowOf(finding)?.classList.add("here");
    cellOf(finding)?.classList.add("suspect");
    cellOf(finding)?.setAttribute("title", "The cell of this finding");
  }

  const legend = make("span", { className: "legend" });
  for (const [name, text] of [["suspect", "this cell"], ["witness", "evidence"], ["lost", "not published"]]) {
    if (sheet.querySelector(`.${name}`)) legend.append(make("span", { className: name }, text));
  }
  const [caption, place] = [".caption", ".place"].map((s) => source.querySelector(s).textContent);
  const title = make("span", {}, make("b", {}, caption), " ", make("small", {}, place));
  if (!isOwn && byId(`table-${finding.dataset.table}`)) {
    const onclick = () => {
      showTable(finding, finding);
      finding.querySelector(".sheet").focus();
    };
    title.append(" ", make("button", { type: "button", onclick }, "Back to the finding's table"));
  }
  finding.querySelector(".view")?.remove();
  finding
    .querySelector(".sources")
    .prepend(make("figure", { className: "view" }, make("figcaption", {}, title, legend), sheet));
  const edge = pinKeys(sheet);
  const focus = cellOf(target) ?? rowOf(target)?.cells[0];
  if (focus) centre(sheet, focus, edge);
}

function showSources(finding) {
  showTable(finding, finding);
  for (const link of all(".evidence a", finding)) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      showTable(finding, link.parentElement);
      finding.querySelector(".view")?.scrollIntoView({ block: "nearest" });
    });
  }
}
