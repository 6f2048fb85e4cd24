// Pages as printed. Each is fetched once, and drawn wherever one of its cells is shown.

const KEPT_PAGES = 6;
const pages = new Map();

function pageAt(address) {
  if (!pages.has(address)) {
    pages.delete([...pages.keys()].at(-KEPT_PAGES));
    pages.set(address, fetchPage(address));
  }
  return pages.get(address);
}

async function fetchPage(address) {
  const response = await fetch(address);
  if (!response.ok) {
    pages.delete(address);
    throw new Error(await response.text());
  }
  const image = await createImageBitmap(await response.blob());
  return { image, scale: image.width / response.headers.get("X-Page-Width") };
}

const boxOf = (text, scale) => text.split(" ").map((side) => side * scale);

async function outline(paper, box = paper.dataset.box, address = paper.dataset.picture) {
  Object.assign(paper.dataset, { box, picture: address });
  let page;
  try {
    page = await pageAt(address);
  } catch ({ message }) {
    paper.replaceChildren(make("p", { className: "note" }, message));
    return;
  }
  const { width, height } = page.image;
  const [left, top, right, bottom] = boxOf(box, page.scale);
  if (paper.dataset.drawn !== address) {
    const canvas = make("canvas", { width, height });
    canvas.getContext("2d").drawImage(page.image, 0, 0);
    paper.replaceChildren(make("div", {}, canvas, make("i")));
    paper.dataset.drawn = address;
    // A table fills the frame; a single cell is shown among its neighbours.
    const span = paper.closest("#case") ? Math.max(2.5 * (right - left), 0.35 * width) : right - left;
    const fit = Math.min((paper.clientWidth - 30) / span, 1500 / Math.max(width, height));
    paper.dataset.width = Math.max(paper.clientWidth, width * fit);
    paper.firstChild.style.width = `${paper.dataset.width}px`;
  }
  const sides = [top / height, 1 - right / width, 1 - bottom / height, left / width];
  const frame = paper.querySelector("i");
  frame.style.inset = sides.map((side) => `${100 * side}%`).join(" ");
  paper.scrollTo(
    frame.offsetLeft - Math.max(10, (paper.clientWidth - frame.offsetWidth) / 2),
    frame.offsetTop - Math.max(30, (paper.clientHeight - frame.offsetHeight) / 2),
  );
}

function zoom(paper) {
  const usual = Number(paper.dataset.width);
  const widths = [...new Set([usual, 2 * usual, paper.clientWidth].map(Math.round))];
  paper.dataset.zoom = (Number(paper.dataset.zoom ?? 0) + 1) % widths.length;
  paper.firstChild.style.width = `${widths[paper.dataset.zoom]}px`;
  outline(paper);
}

async function drawSnippets(list) {
  for (const canvas of all("canvas[height='0']", list)) {
    const page = await pageAt(canvas.dataset.picture).catch(() => null);
    if (!canvas.isConnected) return;
    if (!page) continue;
    const [left, top, right, bottom] = boxOf(canvas.dataset.box, page.scale);
    Object.assign(canvas, { width: right - left + 8, height: bottom - top + 8 });
    canvas.getContext("2d").drawImage(page.image, 4 - left, 4 - top);
  }
}
