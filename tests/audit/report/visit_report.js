// Uses the report in a frame as a reader would, for test_page.py.

const WIDTHS = [390, 1280]; // a phone's and a desk's
const frame = document.querySelector("iframe");
const pause = () => new Promise((done) => setTimeout(done, 200));

async function show(address) {
  for (const next of ["about:blank", address]) {
    await new Promise((done) => {
      frame.onload = done;
      frame.src = next;
    });
  }
  return frame.contentDocument;
}

function isInView(element) {
  const { top, height } = element.getBoundingClientRect();
  return height > 0 && top >= 0 && top < frame.contentWindow.innerHeight;
}

const overflows = (element) => element.scrollWidth > element.clientWidth;
const shownRows = () => [...frame.contentDocument.querySelectorAll(".claims tbody tr[id]")].filter((row) => row.offsetHeight);
const shownIds = () => shownRows().map((row) => row.id);

function enter(name, value) {
  const field = frame.contentDocument.querySelector("form").elements[name];
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

async function afterLoad(action) {
  await new Promise((done) => {
    frame.onload = done;
    action();
  });
  await pause();
}

function opens(address) {
  return new Promise((done) => {
    const request = new XMLHttpRequest();
    request.onload = () => done(true);
    request.onerror = () => done(false);
    request.open("GET", address);
    request.responseType = "arraybuffer";
    request.send();
  });
}

function draws(address) {
  return new Promise((done) => {
    const image = new Image();
    image.onload = () => done(true);
    image.onerror = () => done(false);
    image.src = address;
  });
}

async function followEveryLink(entrance) {
  const found = { broken: [], outside: [], images: [], tooWide: [], withoutNavigation: [] };
  const idsOf = new Map();
  const links = new Set([entrance]);
  for (const link of links) {
    const [file, place] = link.replace(/\?[^#]*/, "").split("#");
    if (!file.startsWith("file:")) {
      if (!file.startsWith("data:")) found.outside.push(link);
    } else if (file.endsWith(".png")) {
      found[(await draws(file)) ? "images" : "broken"].push(link);
    } else if (!idsOf.has(file) && !(await opens(file))) {
      found.broken.push(link);
    } else if (file.endsWith(".html")) {
      if (!idsOf.has(file)) idsOf.set(file, await inspect(file, links, found));
      if (place && !idsOf.get(file).has(decodeURIComponent(place))) found.broken.push(link);
    }
  }
  return { ...found, pages: [...idsOf.keys()] };
}

async function inspect(file, links, found) {
  const page = await show(file);
  for (const element of page.querySelectorAll("[href], [src]")) links.add(element.href || element.src);
  const root = page.documentElement;
  const bar = page.querySelector("nav");
  // Starting from the frame's present width saves a layout.
  for (const width of Number(frame.width) === WIDTHS[0] ? WIDTHS : WIDTHS.toReversed()) {
    frame.width = width;
    if (page.defaultView.innerWidth !== width) throw new Error("the frame kept its width");
    if (overflows(root)) found.tooWide.push([file, width]);
    root.scrollTop = root.scrollHeight;
    if (!isInView(bar) || [...bar.children].some(overflows)) found.withoutNavigation.push([file, width]);
  }
  return new Set([...page.querySelectorAll("[id]")].map((element) => element.id));
}

function useFilters(page) {
  const shownWith = (name, value) => {
    page.querySelector("form").elements.clear.click();
    enter(name, value);
    return shownIds();
  };
  return {
    all: shownWith("words", ""),
    contradicted: shownWith("verdict", "contradicted"),
    failing: shownWith("verdict", "failing"),
    near: shownWith("miss", "near"),
    searched: shownWith("words", "BASIN-FRACTION-0.18"),
  };
}

async function followLinkToClaim(page) {
  const link = page.querySelector(".conclusion .brief a");
  link.click();
  await pause();
  return isInView(page.getElementById(link.hash.slice(1)));
}

// As Shift+Tab does, focus a link that has scrolled to the very top.
function focusFromBelow(page) {
  const link = page.querySelectorAll(".single .permalink")[5];
  page.defaultView.scrollBy(0, link.getBoundingClientRect().top - page.querySelector("nav").offsetHeight - 12);
  link.scrollIntoView({ block: "nearest" });
  const [{ left, top }] = link.getClientRects();
  return page.elementFromPoint(left + 2, top + 2) === link;
}

async function useHistory(address) {
  await show(address);
  const state = () => ({ query: frame.contentWindow.location.search, rows: shownRows().length });
  enter("verdict", "contradicted");
  for (const typed of ["p", "per", "period"]) enter("words", typed);
  const steps = { filtered: state() };
  await afterLoad(() => frame.contentWindow.location.reload());
  steps.reloaded = state();
  await new Promise((done) => {
    frame.contentWindow.addEventListener("popstate", done);
    frame.onload = done;
    frame.contentWindow.history.back();
  });
  await pause();
  steps.back = state();
  frame.contentDocument.querySelector("form").elements.clear.click();
  return { ...steps, cleared: state() };
}

async function search(address, queries) {
  const page = await show(address);
  const found = (typed) => {
    enter("words", typed);
    return [...page.querySelectorAll(".all-claims li a")].map((link) => link.hash.slice(1));
  };
  return Object.fromEntries(queries.map((typed) => [typed, found(typed)]));
}

async function mangle(address) {
  await show(`${address}?verdict=nonesuch&words=%20#50%`);
  const errors = [];
  frame.contentWindow.onerror = (message) => errors.push(message);
  frame.contentWindow.location.hash = "#60%";
  await pause();
  return { errors, rows: frame.contentDocument.querySelector("form").hidden ? 0 : shownRows().length };
}

async function enlarge(page) {
  const small = page.querySelector(".exhibit img");
  small.click();
  const dialog = page.querySelector("dialog[open]");
  const found = { before: small.width, width: dialog.querySelector("img").offsetWidth };
  dialog.scrollLeft = 100;
  found.pans = dialog.scrollLeft > 0;
  dialog.querySelector("button").click();
  return { ...found, closes: !page.querySelector("dialog[open]") };
}

async function landing(address) {
  await show(address);
  await pause();
  const target = frame.contentDocument.querySelector(":target");
  return [frame.contentWindow.location.pathname.split("/").pop(), isInView(target) && target.id];
}

async function useAt(width, folder) {
  frame.width = width;
  const oldLinks = [];
  for (const anchor of ["li2010/period-4", "gabrick2024/fig05", "steklain2021-claims", "li2010"]) {
    oldLinks.push(await landing(`${folder}/index.html#${anchor}`));
  }
  const page = await show(`${folder}/gabrick2024.html`);
  const filters = useFilters(page);
  const linkedClaimIsInView = await followLinkToClaim(page);
  return { oldLinks, filters, linkedClaimIsInView, focusIsVisible: focusFromBelow(page) };
}

async function visit(folder, queries) {
  const found = { atWidth: {} };
  for (const width of WIDTHS.toReversed()) found.atWidth[width] = await useAt(width, folder);
  const page = frame.contentDocument;
  found.enlarged = await enlarge(page);
  const permalinks = [...page.querySelectorAll(".permalink")];
  found.permalinks = Object.fromEntries(permalinks.map((link) => [link.closest("tr, article").id, link.href]));
  await afterLoad(() => page.getElementById("gabrick2024/fig11").querySelector("a[href*='?']").click());
  found.claimsOfFigure = shownIds();
  frame.contentWindow.location.hash = "gabrick2024/basin-fraction-0.18";
  await pause();
  found.belowLinkedRow = frame.contentDocument.querySelector(":target + tr").innerText;
  found.history = await useHistory(`${folder}/li2010.html`);
  found.mangled = await mangle(`${folder}/li2010.html`);
  found.searches = await search(`${folder}/index.html`, queries);
  return { ...found, ...(await followEveryLink(`${folder}/index.html`)) };
}
