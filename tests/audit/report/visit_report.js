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
    const [file, place] = link.split("#");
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
  for (const details of page.querySelectorAll("details")) details.open = true;
  const root = page.documentElement;
  const bar = page.querySelector("nav");
  // Starting from the frame's present width saves a layout.
  for (const width of Number(frame.width) === WIDTHS[0] ? WIDTHS : WIDTHS.toReversed()) {
    frame.width = width;
    if (page.defaultView.innerWidth !== width) throw new Error("the frame kept its width");
    if (root.scrollWidth > root.clientWidth) found.tooWide.push([file, width]);
    root.scrollTop = root.scrollHeight;
    if (!isInView(bar) || bar.scrollWidth > bar.clientWidth) found.withoutNavigation.push([file, width]);
  }
  return new Set([...page.querySelectorAll("[id]")].map((element) => element.id));
}

async function useFilters(address) {
  const page = await show(address);
  const form = page.querySelector(".claims form");
  const rows = [...page.querySelectorAll(".claims tbody tr")];
  const shownWith = (values) => {
    form.reset();
    for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
    form.dispatchEvent(new Event("input"));
    return rows.filter((row) => row.offsetHeight).map((row) => row.id);
  };
  const found = {
    all: shownWith({}),
    contradicted: shownWith({ verdict: "contradicted" }),
    near: shownWith({ miss: "near" }),
    searched: shownWith({ words: "BASIN-FRACTION-0.18" }),
  };
  const link = page.querySelector(".conclusion .brief a");
  link.click();
  await pause();
  return { ...found, linkedClaimIsInView: isInView(page.getElementById(link.hash.slice(1))) };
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
  return { oldLinks, filters: await useFilters(`${folder}/gabrick2024.html`) };
}

async function visit(folder) {
  const atWidth = {};
  for (const width of WIDTHS) atWidth[width] = await useAt(width, folder);
  return { atWidth, ...(await followEveryLink(`${folder}/index.html`)) };
}
