// The pages are whole without this script. It adds the search, enlarges figures, and saves a click
// on old links.

function target() {
  try {
    return document.getElementById(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return null; // a stray % is no item's id
  }
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The first page holds a stand-in for each item of a paper's page.
function followOnward() {
  if (target()?.classList.contains("onward")) location.replace(target().href);
}

// On a paper's page, the filter hides the rows of the other claims.
function filterTables(section) {
  const rows = new Map([...section.querySelectorAll("tbody tr")].map((row) => [row.id, row]));
  const claims = CLAIMS.filter((claim) => rows.has(claim.id));
  const clear = setUpSearch(section.querySelector("form"), claims, (found) => {
    const ids = new Set(found.map((claim) => claim.id));
    for (const [id, row] of rows) row.hidden = !ids.has(id);
    for (const table of section.querySelectorAll(".single, .series")) {
      table.hidden = !table.querySelector("tbody tr:not([hidden])");
    }
  });

  // A link to a claim must show it, whatever the filter was.
  function reveal() {
    if (!target()?.hidden) return;
    clear();
    target().scrollIntoView();
  }

  addEventListener("hashchange", reveal);
  reveal();
}

// On the first page, it lists the claims that it finds.
function listMatches(place) {
  const entry = (claim) =>
    element(
      "li",
      {},
      element("span", { className: `badge ${claim.miss ?? claim.verdict}` }, claim.verdictText),
      " ",
      element(
        "span",
        {},
        element("a", { href: claim.address }, claim.statement),
        element("small", {}, `The paper: ${claim.printed}. Computed: ${claim.computed}.`),
        element("small", {}, `${claim.where}; ${claim.id}`),
      ),
    );
  setUpSearch(place.querySelector("form"), CLAIMS, (found, isFiltered) => {
    place.querySelector("ul").replaceChildren(...(isFiltered ? found.map(entry) : []));
  });
}

function enlarge(event) {
  const picture = event.target.closest(".enlarge")?.querySelector("img");
  if (!picture || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const dialog = element(
    "dialog",
    { ariaLabel: picture.alt },
    element("button", { onclick: () => dialog.close() }, "Close"),
    element("img", { src: picture.src, alt: picture.alt }),
  );
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

followOnward();
addEventListener("hashchange", followOnward);
document.addEventListener("click", enlarge);
document.querySelectorAll(".claims").forEach(filterTables);
document.querySelectorAll(".all-claims").forEach(listMatches);
