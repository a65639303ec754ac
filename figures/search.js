// Searches and filters the CLAIMS of claims.js, and keeps the filter in the address.

const NAMES_OF_LETTERS = new Map(Object.entries(GREEK).map(([name, letter]) => [letter, name]));
// A shorter stem than this, as "bas" of "bases", would match by chance.
const SHORTEST_STEM = 4;
const ENDING = /(ilit(y|ies)|it(y|ies)|ies|ations?|ing|ed|ic|es|[esy])$/;

// Text as a keyboard would type it: "β₁ = −10⁻⁶" becomes "beta1=-10-6", and so does "beta_1=-1e-6".
function typeable(text) {
  return text
    .normalize("NFKC")
    .replace(/\p{Script=Greek}/gu, (letter) => NAMES_OF_LETTERS.get(letter) ?? letter)
    .toLowerCase()
    .replace(/[−–]/g, "-")
    .replace(/(?<![\d.])1e-0*(?=\d)/g, "10-")
    .replace(/(?<=\d)(e-0*| × 10-)(?=\d)/g, "×10-")
    .replace(/[_^]/g, "")
    .replace(/\s*=\s*/g, "=");
}

// A word without its ending, so that "bistability" finds "bistable".
function stem(word) {
  const bare = word.replace(ENDING, "");
  return /^[a-z]+$/.test(word) && bare.length >= SHORTEST_STEM ? bare : word;
}

function matches(claim, filter) {
  const { id, verdictText, where, statement, printed, computed, keywords } = claim;
  claim.text ??= typeable([id, verdictText, where, statement, printed, computed, keywords].join(" "));
  const verdicts = filter.verdict === "failing" ? ["corrected", "contradicted"] : [filter.verdict];
  return (
    (!filter.verdict || verdicts.includes(claim.verdict)) &&
    (!filter.miss || filter.miss === claim.miss) &&
    (!filter.headline || claim.isKey) &&
    (!filter.of || claim.of.includes(filter.of)) &&
    typeable(filter.words ?? "").split(/\s+/).every((word) => claim.text.includes(stem(word)))
  );
}

// Runs a form over some claims. `show` gets those that match, and whether any filter is on.
// Returns a function that clears the filter.
function setUpSearch(form, claims, show) {
  const fields = [...form.querySelectorAll("input, select")];
  const isCheckbox = (field) => field.type === "checkbox";
  const fieldsInUse = () => fields.filter((field) => (isCheckbox(field) ? field.checked : field.value.trim()));
  const filter = () => Object.fromEntries(fieldsInUse().map((field) => [field.name, field.value]));
  let lastEdited = null;

  function described(field) {
    if (isCheckbox(field)) return "key claims";
    if (field.name === "of") return `those of ${field.value}`;
    return field.options ? `${field.name}: ${field.selectedOptions[0].text}` : `search: “${field.value.trim()}”`;
  }

  function apply() {
    const [wanted, inUse] = [filter(), fieldsInUse()];
    const found = claims.filter((claim) => matches(claim, wanted));
    const count = `${claims.length} claim${claims.length === 1 ? "" : "s"}`;
    form.querySelector("output").value = inUse.length
      ? `Filtered: ${found.length} of ${count} (${inUse.map(described).join("; ")})`
      : count;
    form.elements.clear.hidden = !inUse.length;
    show(found, inUse.length > 0);
  }

  function fillFrom(query) {
    for (const field of fields) {
      if (isCheckbox(field)) field.checked = query.has(field.name);
      else field.value = query.get(field.name) ?? "";
      if (field.selectedIndex === -1) field.value = "";
    }
    apply();
  }

  function writeAddress({ replace, hash }) {
    const address = new URL(location.href);
    address.search = new URLSearchParams(filter()).toString().replaceAll("%2F", "/");
    address.hash = hash;
    if (address.href !== location.href) history[replace ? "replaceState" : "pushState"](null, "", address);
  }

  function readAddress() {
    lastEdited = null;
    fillFrom(new URLSearchParams(location.search));
  }

  // The address names the form's place, so that whoever opens it sees the result.
  const hash = form.closest("[id]").id;
  form.addEventListener("input", ({ target }) => {
    apply();
    // Back undoes a whole search, and not each letter of it.
    writeAddress({ replace: target.type === "search" && target === lastEdited, hash });
    lastEdited = target;
  });
  form.elements.clear.addEventListener("click", () => {
    fillFrom(new URLSearchParams());
    writeAddress({ replace: false, hash });
    lastEdited = null;
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("popstate", readAddress);
  form.hidden = false;
  readAddress();

  return () => {
    fillFrom(new URLSearchParams());
    writeAddress({ replace: true, hash: location.hash });
  };
}
