// The server draws every page. This fetches it again when something changes, and sends decisions.

const headers = { "X-Gearcat-Token": document.querySelector("meta[name=token]").content };
const one = (selector, root = document) => root.querySelector(selector);
const GONE = "The workbench does not answer. Start it with: gearcat review";

// Showing a page.

let loads = 0;
let isLoading = false;
let isSending = false;
let isPressed = false;
// An undone item, which is shown as soon as a refresh has brought it back.
let awaited = null;

async function load(address, { history: how = "replaceState", isQuiet = false } = {}) {
  const own = ++loads;
  const fresh = make("div");
  isLoading = true;
  try {
    const response = await fetch(address, { headers });
    if (!response.ok) throw new Error(await response.text());
    // This is the server's own markup, in which all catalog text is already escaped.
    fresh.innerHTML = await response.text();
  } catch (error) {
    return refuse(error instanceof TypeError ? GONE : error.message);
  } finally {
    if (own === loads) isLoading = false;
  }
  // A click is lost if its target is replaced between press and release. The next look retries.
  if (own !== loads || (isQuiet && isPressed)) return;
  const next = one("#items", fresh)?.dataset.here ?? address;
  const isKept = isQuiet && keepCase(fresh);
  if (!isKept) history[how](null, "", next);
  replaceParts(fresh, isKept);
}

function keepCase(fresh) {
  // No other case may slip under a hand that is about to click.
  const [shown, next] = [document, fresh].map((root) => one("#case", root)?.dataset.id);
  if (!shown || shown === next || next === awaited) return false;
  const link = make("a", { href: one("#items", fresh).dataset.here ?? location.href }, "Go on");
  const note = make("p", { className: "resolution" }, "This has been settled meanwhile. ", link);
  one("#case .decide")?.replaceWith(note);
  for (const part of all("#case .like, #case .retype")) part.remove();
  return true;
}

function replaceParts(fresh, keepsCase) {
  const [main, next] = [one("main"), one("main", fresh)];
  const names = (root) => root.dataset.page + all("[data-part]", root).map((part) => part.id);
  byId("nav").replaceWith(one("#nav", fresh));
  if (names(main) !== names(next)) {
    main.replaceWith(next);
    scrollTo(0, 0);
    return prepare(next);
  }
  main.dataset.turn = next.dataset.turn;
  for (const part of all("[data-part]", next)) {
    const old = byId(part.id);
    const isSame = part.dataset.stamp && ["id", "stamp"].every((key) => old.dataset[key] === part.dataset[key]);
    if (isSame) {
      const version = one("[data-version]", part)?.dataset.version;
      for (const form of all("[data-version]", old)) form.dataset.version = version;
    }
    if (part.id === "case" && keepsCase) continue;
    if (isSame && (part.id !== "case" || one(".decide", old))) continue;
    const places = all(".scroll, .sheet", old).map((pane) => [pane.scrollLeft, pane.scrollTop]);
    old.replaceWith(part);
    if (part.id !== "case") all(".scroll, .sheet", part).forEach((pane, at) => pane.scrollTo(...(places[at] ?? [0, 0])));
    prepare(part);
  }
}

function prepare(root) {
  const finding = one("article.open", root);
  if (finding) {
    showSources(finding);
    if (finding.getBoundingClientRect().top < 0) scrollTo(0, 0);
  }
  if (byId("case")?.dataset.id === awaited) awaited = null;
  const current = one("#items [aria-current]");
  if (current) keepInView(current, current.parentElement);
  if (one(".beside", root)) markTable();
  for (const paper of all(".paper", root)) outline(paper);
  if (byId("cell")) markPicked(root.id === "cell");
}

function keepInView(element, pane) {
  const [frame, box] = [pane, element].map((each) => each.getBoundingClientRect());
  pane.scrollTop += Math.min(box.top - frame.top - 30, 0) || Math.max(box.bottom - frame.bottom + 30, 0);
}

function go(address) {
  awaited = null;
  refuse("");
  return load(address, { history: "pushState" });
}

for (const name of ["pointerdown", "pointerup", "pointercancel", "pointermove"]) {
  addEventListener(name, ({ buttons }) => (isPressed = buttons > 0));
}

addEventListener("resize", () => {
  // A pinned column keeps the place that it had at the old width.
  for (const sheet of all(".sheet:has(.pinned)")) {
    for (const cell of all(".pinned", sheet)) {
      cell.classList.remove("pinned");
      cell.style.left = "";
    }
    pinKeys(sheet);
  }
});

addEventListener("popstate", () => load(location.href));

// The status bar.

function refuse(reason) {
  Object.assign(byId("refusal"), { textContent: reason, hidden: !reason });
}

function showStatus(status) {
  const bar = byId("status");
  if (bar.markup !== status.bar) bar.innerHTML = bar.markup = status.bar;
  document.body.dataset.busy = status.busy;
}

async function follow() {
  let pause = 2000;
  try {
    const status = await (await fetch("/status")).json();
    if (byId("refusal").textContent === GONE) location.reload();
    if (!isSending && !isLoading) {
      if (String(status.turn) !== one("main").dataset.turn) await reload();
      if (!isSending) showStatus(status);
    }
    if (!status.busy) awaited = null;
    pause = status.busy ? 300 : 1000;
  } catch {
    refuse(GONE);
  }
  setTimeout(follow, pause);
}

function reload() {
  const address = new URL(location.href);
  if (awaited && address.pathname === "/") address.searchParams.set("item", awaited);
  return load(address, { isQuiet: true });
}

// Decisions.

async function send(address, body, then = reload) {
  if (isSending) return;
  isSending = true;
  refuse("");
  try {
    const response = await fetch(address, { method: "POST", headers, body });
    if (!response.ok) return refuse(await response.text());
    const status = await response.json();
    showStatus(status);
    awaited = status.item ?? null;
    await then();
  } catch {
    refuse(GONE);
  } finally {
    isSending = false;
  }
}

const ticked = () => all(".like[open] [name]:checked");

function decide(form, way) {
  const { to, ...named } = form.dataset;
  const request = { ...named, ...Object.fromEntries(new FormData(form)), way };
  if (to !== "/settle") {
    return send(to, JSON.stringify(request), () => {
      form.reset();
      form.closest("details")?.removeAttribute("open");
      const address = new URL(location.href);
      address.searchParams.delete("cell");
      return load(address);
    });
  }
  request.also = Object.fromEntries(ticked().map((box) => [box.name, box.value]));
  return send(to, JSON.stringify(request), () => load(byId("items").dataset.after));
}

function choose(button) {
  const { form } = button;
  const asks = button.dataset.asks.split(" ").filter(Boolean);
  for (const label of all("[data-for]", form)) {
    label.hidden = one("input", label).disabled = !asks.includes(label.dataset.for);
  }
  for (const each of all(".choices button", form)) each.ariaPressed = each === button && asks.length > 0;
  one(".asked", form).hidden = !asks.length;
  if (form.elements.reason) form.elements.reason.placeholder = button.dataset.reason;
  if (asks.length) one(".asked input:enabled", form).focus();
  else decide(form, Number(button.value));
}

function countTogether() {
  const count = ticked().length;
  for (const button of all("#case .choices button")) {
    button.disabled = count > 0 && "alone" in button.dataset;
    button.dataset.count = count && !button.disabled ? `× ${count + 1}` : "";
  }
}

const addressOf = (form) => `${form.getAttribute("action")}?${new URLSearchParams([...new FormData(form)].filter(([, v]) => v))}`;

addEventListener("submit", (event) => {
  const form = event.target;
  const pressed = one("[aria-pressed=true]", form);
  event.preventDefault();
  if (form.hasAttribute("action")) {
    if (form.id === "filters") document.activeElement.blur();
    go(addressOf(form));
  } else if (pressed) decide(form, Number(pressed.value));
  else if (form.dataset.label) decide(form);
});

addEventListener("input", ({ target }) => {
  if (target.form?.hasAttribute("data-live")) {
    load(addressOf(target.form));
    if (target.matches("select")) target.blur();
  }
  if (target.closest(".every")) for (const box of all(".like [name]")) box.checked = target.checked;
  if (target.closest(".like")) countTogether();
});

addEventListener(
  "toggle",
  ({ target }) => {
    if (target.matches(".like")) {
      countTogether();
      if (target.open) drawSnippets(target);
    } else if (target.matches(".reading[open]")) {
      point(target.dataset.at);
      one("input", target)?.focus();
    }
  },
  true,
);

addEventListener("click", (event) => {
  const target = event.target.closest("a, button, .made td[data-at]");
  if (!target || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  // The second click of a double one would land on the next case.
  const isRepeat = event.detail > 1;
  if (target.matches("a[href^='/']:not([target])")) {
    event.preventDefault();
    go(target.href);
  } else if (target.matches(".decide .choices button") && !isRepeat) choose(target);
  else if (target.dataset.post && !isRepeat) send(target.dataset.post);
  else if (target.matches("[data-zoom]")) zoom(one(".paper", target.closest("figure")));
  else if (target.matches("td")) load(`${target.closest(".sheet").dataset.address}&cell=${target.dataset.at}`);
});

const KEYS = {
  j: () => move("j"),
  k: () => move("k"),
  a: () => one(".like > summary")?.click(),
  u: () => byId("undo")?.click(),
  r: () => one("[name=reason]")?.focus(),
  t: () => all(".retype input").forEach((field) => (field.focus(), field.select())),
  "/": () => one("[type=search]")?.focus(),
};

function move(key) {
  const address = one(`[data-${key}]`)?.dataset[key];
  if (address) go(address);
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || one("dialog[open]")) return;
  if (event.target.matches("select, textarea, input:not([type=checkbox])")) {
    const isDone = event.key === "Enter" && event.target.name === "reason" && !one("[aria-pressed=true]");
    if (event.key !== "Escape" && !isDone) return;
    event.target.blur();
  } else if (event.repeat && !"jk".includes(event.key)) return;
  else if (/^[1-9]$/.test(event.key)) {
    if (!isLoading) all("#case .choices button")[event.key - 1]?.click();
  } else if (Object.hasOwn(KEYS, event.key)) KEYS[event.key]();
  else return;
  event.preventDefault();
});

// The table view.

const marks = () => JSON.parse(one(".beside").dataset.marks);
const cellAt = (at) => one(`.made [data-at="${CSS.escape(at)}"]`);

function markTable() {
  const { statuses, tags } = marks();
  const sheet = one(".made .sheet");
  if (!sheet) return;
  for (const [at, status] of Object.entries(statuses)) cellAt(at)?.classList.add(`is-${status}`);
  const [, ...columns] = one(".cols", sheet).cells;
  const row = make("tr", {}, make("th"), ...columns.map(() => make("td")));
  for (const [at, verdict, text] of tags) {
    const cell = cellAt(at) ?? row.cells[columns.findIndex((head) => head.textContent.trim() === at) + 1 || -1];
    cell?.append(make("span", { className: `tag ${verdict}` }, text));
  }
  if (row.textContent) one("thead", sheet).append(row);
  pinKeys(sheet);
}

function point(at) {
  one(".made .suspect")?.classList.remove("suspect");
  cellAt(at)?.classList.add("suspect");
  const [picture, box] = marks().spots[at] ?? [];
  if (picture && one(".paper")) outline(one(".paper"), box, picture);
}

function markPicked(isNew) {
  point(byId("cell").dataset.at);
  if (isNew) one(".picked")?.scrollIntoView({ block: "nearest" });
}

prepare(one("main"));
follow();
