// Loads the page again when the project has changed, and puts back what the user had entered. It only ever sends GETs.
//
// It asks for news in short requests, and only while its tab is visible, so many tabs use up no connections.

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */
/** @typedef {string | boolean | string[]} Entry */
/** @typedef {{ key: string, start: number | null, end: number | null, top: number }} Focus */
/**
 * `address` shows the page again, and `shown` is for the address bar once it has.
 * @typedef {{ address: string, shown: string, entries: Record<string, Entry>, open: boolean[], focus?: Focus,
 *   scroll: [number, number] }} Saved
 */
/** @typedef {{ version: string, busy: boolean, problem: string | null }} News */

const STORE = "seam.dev";
const INTERVAL = 400;
/** How long a navigation of the user's own holds a reload back. One that ends in a download never leaves the page. */
const LEAVING_TIME = 3000;

/** A partial update may bring a newer element. */
const facts = () => /** @type {HTMLElement | null} */ (document.querySelector("[data-seam-dev]"))?.dataset;
const first = { ...facts() };
const page = () => facts() ?? first;

// What the user has entered

/** @type {(selector: string) => Map<string, HTMLElement>} */
function keyed(selector) {
  const [found, counts] = [new Map(), new Map()];
  for (const element of document.querySelectorAll(selector)) {
    const choice = element.matches("[type=checkbox], [type=radio], button") ? element.getAttribute("value") : "";
    const name = `${element.getAttribute("name") || element.id || element.tagName} ${choice}`;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    found.set(`${name} ${counts.get(name)}`, element);
  }
  return found;
}

const controls = () => /** @type {Map<string, Control>} */ (keyed("input:not([type=hidden]), select, textarea"));
const focusable = () => keyed("input:not([type=hidden]), select, textarea, button, a[href], summary");

/** A password that a page's own script has revealed is still one. */
const passwords = new WeakSet(document.querySelectorAll("[type=password]"));

/** @type {(control: Control) => boolean} */
const isPrivate = (control) =>
  passwords.has(control) ||
  control.matches("[type=password], [type=file], [data-seam-secret]") ||
  /password|one-time-code|cc-number|cc-csc/.test(control.getAttribute("autocomplete") ?? "");

/** @type {(control: Control) => Entry} */
function entryOf(control) {
  if (control instanceof HTMLSelectElement) return [...control.selectedOptions].map((option) => option.value);
  return control instanceof HTMLInputElement && /checkbox|radio/.test(control.type) ? control.checked : control.value;
}

/** @type {(control: Control) => boolean} */
function isEdited(control) {
  if (control instanceof HTMLSelectElement) {
    const options = [...control.options];
    const isByDefault = !control.multiple && control.selectedIndex === 0 && !options.some((it) => it.defaultSelected);
    return !isByDefault && options.some((option) => option.selected !== option.defaultSelected);
  }
  if (control instanceof HTMLInputElement && /checkbox|radio/.test(control.type)) {
    return control.checked !== control.defaultChecked;
  }
  // A browser tidies the value that it is given, so the default goes through the same.
  const fresh = /** @type {typeof control} */ (control.cloneNode(true));
  fresh.value = control.defaultValue;
  return control.value !== fresh.value;
}

/** @type {(control: Control, entry: Entry) => void} */
function enter(control, entry) {
  if (control instanceof HTMLSelectElement) {
    const wanted = [...control.options].filter((option) => Array.isArray(entry) && entry.includes(option.value));
    if (!wanted.length && !control.multiple) return;
    for (const option of control.options) option.selected = wanted.includes(option);
  } else if (typeof entry === "boolean" && control instanceof HTMLInputElement) {
    control.checked = entry;
  } else if (typeof entry === "string") {
    control.value = entry;
    // Text that the server refused may be in an input that is a number or a date again.
    if (control instanceof HTMLInputElement && entry && !control.value)
      Object.assign(control, { type: "text", value: entry });
  }
}

/** @type {(address: URL) => URL} */
function withoutOurs(address) {
  const plain = new URL(address);
  for (const name of ["_action", "_again", "conversationPropagation"]) {
    if (plain.searchParams.has(name)) plain.searchParams.delete(name);
  }
  return plain;
}

/** @type {() => Saved} */
function capture() {
  const here = new URL(location.href);
  const address = page().again ? new URL(page().again ?? "", here) : withoutOurs(here);
  // A table that sorts or pages in place notes that in the address bar.
  if (here.href !== loadedAt && here.pathname === address.pathname) {
    withoutOurs(here).searchParams.forEach((value, name) => address.searchParams.set(name, value));
  }
  const wasPosted = page().method === "POST";
  const shown = wasPosted || withoutOurs(here).href !== here.href ? withoutOurs(address) : here;
  // With a fragment, a browser would only scroll.
  [shown.hash, address.hash] = [location.hash, ""];

  // The answer to a form may show text that the server did not keep.
  const isKept = (/** @type {Control} */ control) =>
    !isPrivate(control) && (wasPosted || control.hasAttribute("data-seam-typed") || isEdited(control));
  const entries = [...controls()].filter(([, it]) => isKept(it)).map(([key, it]) => [key, entryOf(it)]);
  const [key, active] = [...focusable()].find(([, element]) => element === document.activeElement) ?? [];
  const text = /** @type {HTMLInputElement} */ (active);
  const [start, end] = active && !isPrivate(text) ? [text.selectionStart, text.selectionEnd] : [null, null];
  return {
    address: address.href,
    shown: shown.href,
    entries: Object.fromEntries(entries),
    open: [...document.querySelectorAll("details")].map((details) => details.open),
    focus: key ? { key, start, end, top: text.scrollTop } : undefined,
    scroll: [scrollX, scrollY],
  };
}

/** @type {(saved: Saved) => void} */
function restore({ shown, entries, open, focus, scroll: [left, top] }) {
  history.replaceState(history.state, "", shown);
  document.querySelectorAll("details").forEach((details, at) => (details.open = open[at] ?? details.open));
  for (const [key, control] of controls()) {
    const isOpen = !control.matches(":disabled, [readonly]") && !isPrivate(control);
    if (isOpen && key in entries) enter(control, entries[key]);
  }
  const active = /** @type {HTMLInputElement | undefined} */ (focus && focusable().get(focus.key));
  if (focus && active) {
    active.focus({ preventScroll: true });
    if (typeof active.selectionStart === "number") active.setSelectionRange(focus.start, focus.end);
    active.scrollTop = focus.top;
  }
  const scroll = () => scrollTo({ left, top, behavior: "instant" });
  scroll();
  addEventListener("load", scroll);
}

/**
 * Puts back what the page before this one saved. Gives it instead if this is an error's page, which is to pass it on.
 * @type {() => Saved | null}
 */
function arrive() {
  try {
    /** @type {Saved | null} */
    const saved = JSON.parse(sessionStorage.getItem(STORE) ?? "null");
    const isSamePage = saved && new URL(saved.address).pathname === location.pathname;
    if (isSamePage && Number(first.status) >= 500) return saved;
    sessionStorage.removeItem(STORE);
    if (isSamePage) restore(saved);
  } catch (error) {
    console.warn("seam-gen dev could not put the input back", error);
  }
  return null;
}

function reload() {
  // Typing goes on until the new page arrives.
  addEventListener("pagehide", () => sessionStorage.setItem(STORE, JSON.stringify(waiting ?? capture())), {
    once: true,
  });
  // `location.reload` would post a form again, or run a link's action.
  location.replace((waiting ?? capture()).address);
}

// The notice

const notice = document.createElement("div");
let told = "";

/** @type {(news: News) => void} */
function tell({ busy, problem }) {
  const text = busy ? "Building…" : (problem ?? "");
  if (text === told) return;
  told = text;
  if (!text) return notice.remove();
  const [words, close] = [document.createElement("pre"), document.createElement("button")];
  words.textContent = text;
  words.style.cssText = "all: initial; display: block; color: inherit; font: inherit; white-space: pre-wrap";
  Object.assign(close, { type: "button", textContent: "Hide", onclick: () => notice.remove() });
  close.style.cssText = "all: revert; position: sticky; top: 0; float: right";
  Object.assign(notice, { id: "seam-dev", role: busy ? "status" : "alert" });
  notice.style.cssText = `position: fixed; z-index: 2147483647; right: 0; bottom: 0; box-sizing: border-box;
    max-height: 70vh; overflow: auto; background: #1c1c1f; color: #f4f4f5; font: 13px/1.5 ui-monospace, monospace;
    ${busy ? "padding: 4px 12px" : "left: 0; padding: 16px; border-top: 4px solid #e5484d"}`;
  notice.replaceChildren(...(busy ? [words] : [close, words]));
  document.documentElement.append(notice);
}

// Asking for news

let leftAt = -LEAVING_TIME;
let [isAsking, isReloading] = [false, false];

async function ask() {
  if (isAsking || document.hidden || performance.now() - leftAt < LEAVING_TIME) return;
  isAsking = true;
  try {
    /** @type {News} */
    const news = await (await fetch(new URL("status", import.meta.url), { credentials: "omit" })).json();
    tell(news);
    if (news.version !== first.seamDev && !isReloading && performance.now() - leftAt >= LEAVING_TIME) {
      isReloading = true;
      reload();
    }
  } catch {
    // It has been stopped, and may be started again.
    await new Promise((resume) => setTimeout(resume, 2000));
  }
  isAsking = false;
}

const waiting = window === window.top ? arrive() : null;
const loadedAt = location.href;
if (window === window.top) {
  addEventListener("beforeunload", () => (leftAt = performance.now()));
  document.addEventListener("visibilitychange", ask);
  setInterval(ask, INTERVAL);
  ask();
}
