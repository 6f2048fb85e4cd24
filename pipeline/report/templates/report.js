// The page can be read without this script, which filters, marks cells and builds commands.

// Filters. They live in the address, so they outlast the reload after a refresh.

const filters = byId("filters");
const kinds = all("[name=kind]", filters);
const findings = all(".finding");
const folded = (text) => text.normalize("NFKC").toLowerCase();
const searchTexts = new Map();

function searchText(finding) {
  if (!searchTexts.has(finding)) {
    const { check, at } = finding.dataset;
    const parts = [finding.firstElementChild, finding.querySelector(".resolution")];
    const texts = [finding.id, finding.dataset.also, check, check.replaceAll("_", " "), at];
    searchTexts.set(finding, folded([...texts, ...parts.map((p) => p?.textContent)].join(" ")));
  }
  return searchTexts.get(finding);
}

function patternFor(term) {
  // Size 50 must not find 250 rpm, nor the middle of an id.
  const start = /^\d/.test(term) ? String.raw`(?<![\d.]|\b[0-9a-f]{2,})` : "";
  return new RegExp(start + term.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
}

function filter() {
  const { catalog, check, q } = filters.elements;
  const wanted = kinds.filter((box) => box.checked).map((box) => box.value);
  const terms = folded(q.value).split(/\s+/).filter(Boolean).map(patternFor);
  const counts = {};
  for (const finding of findings) {
    const its = finding.dataset;
    const matches =
      (!catalog.value || its.catalog === catalog.value) &&
      (!check.value || its.check === check.value) &&
      terms.every((term) => term.test(searchText(finding)));
    if (matches) counts[its.kind] = (counts[its.kind] ?? 0) + 1;
    finding.hidden = !(matches && wanted.includes(its.kind));
  }
  for (const box of kinds) {
    box.parentElement.querySelector("b").textContent = counts[box.value] ?? 0;
  }
  const shown = findings.filter((finding) => !finding.hidden).length;
  byId("tally").textContent = `${shown} of ${findings.length}`;
  byId("none").hidden = shown > 0 || !findings.length;
}

function setFilters(query, everyKind = false) {
  const given = new URLSearchParams(query);
  for (const name of ["catalog", "check", "q"]) {
    const field = filters.elements[name];
    field.value = given.get(name) ?? "";
    if (field.selectedIndex < 0) field.value = "";
  }
  for (const box of kinds) {
    const named = given.getAll("kind").includes(box.value);
    box.checked = everyKind || (given.has("kind") ? named : box.defaultChecked);
  }
  filter();
}

function remember(hash = location.hash) {
  const isUsual = kinds.every((box) => box.checked === box.defaultChecked);
  const entries = [...new FormData(filters)].filter(([name, v]) => v && !(isUsual && name === "kind"));
  const address = new URL(location.href);
  address.search = new URLSearchParams(entries);
  address.hash = hash;
  try {
    history.replaceState(null, "", address);
  } catch {
    // A preview pane may forbid it; the filters work all the same.
  }
}

filters.addEventListener("input", () => {
  filter();
  remember("");
});
filters.addEventListener("submit", (event) => {
  event.preventDefault();
  const first = findings.find((finding) => !finding.hidden);
  if (first) show(first);
});
byId("reset").addEventListener("click", () => {
  setFilters("", true);
  remember("");
});
for (const link of all("[data-filter]")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    setFilters(link.search);
    remember("findings");
    byId("findings").scrollIntoView();
  });
}

// The list of source tables.

function fillSource({ target }) {
  if (!target.matches(".source[open]") || target.querySelector(".sheet")) return;
  pinKeys(target.appendChild(sheetOf(target)));
}

byId("tables")?.addEventListener("toggle", fillSource, true);

// The command.

const NUMBER = String.raw`[+\-]?(\d+\.?\d*|\.\d+)([eE][+\-]?\d\d?)?`;

// How each shell takes text that means something to it inside double quotes.
const SHELLS = {
  sh: (text) => `'${text.replaceAll("'", `'"'"'`)}'`,
  // Its versions pass a straight double quote, and a last backslash, to a program differently.
  PowerShell: (text) =>
    `'${text.replaceAll('"', "”").replace(/['‘-‛]/g, "$&$&").replace(/\\$/, "\\ ")}'`,
  // A percent sign can be escaped only outside the quotes.
  cmd: (text) =>
    `"${text.replace(/(\\*)("|%|$)/g, (_, run, end) => run + run + ({ '"': '""', "%": '"^%"' }[end] ?? ""))}"`,
};
const SPECIAL = /["$`\\!%“-„]/;
let shell = navigator.platform.startsWith("Win") ? "PowerShell" : "sh";

function quoted(text) {
  // A pasted control character would reach the terminal as a keystroke.
  const plain = text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, " ").trim();
  if (/^[\w.+-]+$/.test(plain)) return plain;
  return SPECIAL.test(plain) ? SHELLS[shell](plain) : `"${plain}"`;
}

async function copy(text, shown) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    getSelection().selectAllChildren(shown);
    return shown.textContent === text && document.execCommand("copy");
  }
}

function offerWays(finding) {
  const list = finding.querySelector(".ways");
  if (!list) return;
  const ways = all("dt", list);
  const form = byId("settle").content.firstElementChild.cloneNode(true);
  const [code, hint] = ["code", ".hint"].map((selector) => form.querySelector(selector));
  const reason = form.querySelector("[data-flag=reason] input");
  const choice = form.querySelector("[data-flag=choice] input");
  const shells = form.querySelector(".shell select");
  shells.append(...Object.keys(SHELLS).map((name) => make("option", {}, name)));
  ways.forEach((way, index) => {
    const radio = make("input", { type: "radio", name: "way", value: index, checked: !index });
    form.querySelector(".choices").append(make("label", { className: "chip" }, radio, way.textContent));
  });
  for (const input of all("[data-number]", form)) {
    input.pattern = String.raw`\s*${NUMBER}(\s*~\s*${NUMBER})?\s*`;
    input.title = "A number with a decimal point and no unit, such as 1250.5";
  }
  if (list.dataset.unit) form.querySelector("[data-flag=value] span").append(`, ${list.dataset.unit}`);

  function update(event) {
    const way = ways[new FormData(form).get("way")].dataset;
    const asks = way.asks.split(" ");
    if (!event || event.target.name === "way") choice.value = way.choice ?? "";
    if (event?.target === reason) reason.dataset.own = "yes";
    if (!reason.dataset.own) reason.value = way.reason;
    if (event?.target === shells) shell = shells.value;
    shells.value = shell;
    let command = way.start;
    for (const label of all("[data-flag]", form)) {
      const { flag, with: partner } = label.dataset;
      const input = label.querySelector("input");
      label.hidden = input.disabled = !asks.includes(partner ?? flag);
      if (!input.disabled && (input.required || input.value.trim())) {
        const name = flag !== "choice" ? ` --${flag}` : /^\s*-/.test(input.value) ? " --" : "";
        command += `${name} ${input.value.trim() ? quoted(input.value) : "…"}`;
      }
      input.setCustomValidity(input.required && !input.value.trim() ? "Fill this in." : "");
    }
    code.textContent = command;
    shells.parentElement.hidden = !SPECIAL.test(all("[data-flag] input:enabled", form).map((input) => input.value).join());
    hint.textContent = "Run it in the workspace folder, then gearcat refresh.";
  }

  form.addEventListener("input", update);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const isCopied = await copy(code.textContent, code);
    finding.classList.toggle("copied", isCopied);
    hint.textContent = isCopied
      ? "✓ Copied. Run it in the workspace folder, then gearcat refresh."
      : "The command is selected; copy it with your keyboard.";
    if (isCopied) form.querySelector("button").focus();
  });
  update();
  list.replaceWith(form);
}

// Opening findings, and moving between them.

let current = null;

function prepare(finding) {
  current = finding;
  if (finding.dataset.ready) return;
  finding.dataset.ready = "yes";
  showSources(finding);
  offerWays(finding);
  const self = finding.querySelector(".self");
  const button = make("button", { type: "button" }, "Copy link");
  button.addEventListener("click", async () => {
    const isCopied = await copy(`${location.href.split(/[?#]/)[0]}#${finding.id}`, self);
    button.textContent = isCopied ? "✓ Copied" : "Copy it from the address bar";
  });
  self.after(" ", button);
}

function show(finding) {
  if (finding.hidden) {
    kinds.find((box) => box.value === finding.dataset.kind).checked = true;
    filter();
  }
  if (finding.hidden) setFilters("", true);
  if (current && current !== finding) current.open = false;
  finding.open = true;
  prepare(finding);
  finding.scrollIntoView();
  finding.firstElementChild.focus({ preventScroll: true });
  remember(finding.id);
}

byId("list").addEventListener("toggle", ({ target }) => target.open && prepare(target), true);
byId("list").addEventListener("focusin", ({ target }) => (current = target.closest(".finding")));
byId("list").addEventListener("click", ({ target }) => {
  const finding = target.closest("summary")?.parentElement;
  if (finding) remember(finding.open ? "" : finding.id);
});

function followAddress() {
  const id = location.hash.slice(1);
  const target = byId(id) ?? findings.find((each) => each.dataset.also?.split(" ").includes(id));
  const isGone = !target && /^[0-9a-f]{12}/.test(id);
  byId("gone").hidden = !isGone;
  if (isGone) byId("findings").scrollIntoView();
  if (target?.matches(".finding")) show(target);
}

addEventListener("hashchange", followAddress);

addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("select, input:not([type=radio], [type=checkbox])");
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const form = current?.open && !current.hidden ? current.querySelector(".settle") : null;
  if (isTyping) {
    if (event.key === "Escape") event.target.blur();
    return;
  }
  if (event.key === "j" || event.key === "k") {
    const shown = findings.filter((finding) => !finding.hidden);
    const at = shown.indexOf(current);
    const next = shown[at < 0 ? 0 : at + (event.key === "j" ? 1 : -1)];
    if (next) show(next);
  } else if (event.key === "/") {
    filters.elements.q.focus();
    filters.elements.q.select();
  } else if (event.key === "c" && form) {
    form.requestSubmit();
  } else if (/^[1-9]$/.test(event.key) && form) {
    all("[name=way]", form)[event.key - 1]?.click();
    form.querySelector("label:not([hidden], .wide) > [required]:is(:invalid, [data-number])")?.focus();
  } else {
    return;
  }
  event.preventDefault();
});

// Rating curves.

for (const card of all(".series")) {
  const curves = all(".curve", card);
  const [quantity, subset] = all("select", card);
  const choose = () => {
    const own = curves.filter((curve) => curve.dataset.quantity === quantity.value);
    const chosen = own.find((curve) => curve.dataset.subset === subset.value) ?? own[0];
    const options = own.map((curve) => {
      const marks = curve.querySelectorAll("a").length;
      const text = curve.dataset.subset + (marks ? ` (${marks} marked)` : "");
      return new Option(text, curve.dataset.subset, false, curve === chosen);
    });
    subset.replaceChildren(...options);
    subset.hidden = !chosen.dataset.subset;
    for (const curve of curves) curve.hidden = curve !== chosen;
  };
  card.addEventListener("change", choose);
  choose();
}

setFilters(location.search);
followAddress();
