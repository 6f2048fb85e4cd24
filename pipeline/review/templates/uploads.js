// Files that are dropped or picked. Each is named in a dialog, and then sent as it is.

const dialog = byId("adding");
const adding = one("form", dialog);
const dropped = [];

async function offerNext() {
  if (dialog.open || !dropped.length) return;
  const { name } = dropped[0];
  const response = await fetch(`/name?${new URLSearchParams({ file: name })}`).catch(() => null);
  if (!response?.ok) return refuse(GONE);
  const { id, known } = await response.json();
  adding.reset();
  one("bdi", adding).textContent = name;
  one(".trouble", adding).textContent = "";
  one("input[name=id]", adding).value = id;
  const editions = one("select", adding);
  editions.replaceChildren(new Option("", ""), ...known.map((each) => new Option(each, each, false, each === id)));
  one("[value=yes]", adding).disabled = !known.length;
  showFields();
  dialog.showModal();
  one(".primary", adding).focus();
}

function showFields() {
  const { replace, edition, new: fresh } = adding.elements;
  fresh.disabled = Boolean(replace.value);
  edition.disabled = !replace.value;
}

function take(files) {
  dropped.push(...files);
  offerNext();
}

adding.addEventListener("input", showFields);
adding.elements.cancel.addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => {
  dropped.shift();
  offerNext();
});

adding.addEventListener("submit", async () => {
  const [file] = dropped;
  const [button, trouble] = [".primary", ".trouble"].map((selector) => one(selector, adding));
  const query = new URLSearchParams([...new FormData(adding), ["file", file.name]]);
  button.disabled = true;
  try {
    const response = await fetch(`/add?${query}`, { method: "POST", headers, body: file });
    if (!response.ok) return void (trouble.textContent = await response.text());
    showStatus(await response.json());
    dialog.close();
    go("/catalogs");
  } catch {
    trouble.textContent = "It could not be sent. A folder is added with: gearcat add FOLDER";
  } finally {
    button.disabled = false;
  }
});

byId("picker").addEventListener("change", ({ target }) => {
  take(target.files);
  target.value = "";
});
addEventListener("click", ({ target }) => target.closest("[data-pick]") && byId("picker").click());

for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", name === "dragover");
    if (name === "drop") take(event.dataTransfer.files);
  });
}
