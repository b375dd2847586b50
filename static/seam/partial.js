// Partial updates and validation on blur. The server renders as it does for any request, and this
// script copies the named regions into the page. It sends one request at a time.

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */
/** @typedef {{ url: string, method: string, type: string, data: FormData }} Message */
/** @typedef {{ text: string, revision: string | null, address: string | null }} Answer */
/** @typedef {{ name: string, id: string | null, html: string | null, messages: string[] }} Verdict */
/**
 * What is waiting for its turn. An `action` must happen; a `live` or a `check` only looks at the latest input.
 * @typedef {{ kind: "action" | "live" | "check", source: Element, input?: string, run: () => Promise<void> }} Job
 */

const TYPING_PAUSE = 250;
const BUSY_AFTER = 400;
const LEAVING_TIME = 5000;
const TIMEOUT = 60_000;
const MOST_REDIRECTS = 3;
const MARK = "seam:messages";
const CONTROLS = "input:not([type=hidden]), select, textarea";

/** @type {(root: ParentNode, css: string) => HTMLElement[]} */
const all = (root, css) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(css)]);
/** @type {(node: unknown) => node is Control} */
const isControl = (node) => node instanceof Element && node.matches(CONTROLS);
/** @type {(root: ParentNode) => Control[]} */
const controls = (root) => all(root, CONTROLS).filter(isControl);
/** @type {(page: Document) => DOMStringMap} */
const facts = (page) => all(page, "script[data-seam-page]")[0]?.dataset ?? {};
/** @type {(text: string) => Document} */
const parse = (text) => new DOMParser().parseFromString(text, "text/html");
/** A field may be named `id` or `action`, and then hides the form's property. */
const attribute = (/** @type {Element} */ element, /** @type {string} */ name) => element.getAttribute(name) ?? "";

let page = { ...facts(document) };

// What the user sees of a request

const style = new CSSStyleSheet();
style.replaceSync(`@layer seam {
  .seam-busy { position: fixed; inset: 0 0 auto; z-index: 1000; width: 100%; height: .4rem }
  .seam-failure { position: fixed; inset: auto 1rem 1rem; z-index: 1000; display: flex; gap: 1rem; align-items: center;
    justify-content: space-between; max-width: 36rem; margin: auto; padding: .75rem 1rem; border: 2px solid #c4302b;
    border-radius: .5rem; background: Canvas; color: CanvasText }
  .seam-status { position: fixed; top: 0; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
}`);
document.adoptedStyleSheets.push(style);

/** @type {(tag: string, className: string, role?: string) => HTMLElement} */
function own(tag, className, role) {
  const element = Object.assign(document.createElement(tag), { className });
  element.dataset.seamOwn = "";
  if (role) element.setAttribute("role", role);
  return element;
}

const busy = own("progress", "seam-busy");
const failure = own("div", "seam-failure", "alert");
const status = document.body.appendChild(own("div", "seam-status", "status"));

/** @param {string} text */
function showFailure(text) {
  const close = Object.assign(document.createElement("button"), { type: "button", textContent: page.close });
  close.addEventListener("click", () => failure.remove());
  failure.replaceChildren(Object.assign(document.createElement("span"), { textContent: text }), close);
  document.body.append(failure);
}

// The queue

/** @type {Job[]} */
let queue = [];
/** @type {Job | undefined} */
let running;
/** Settles when the pointer is up. A page that moves under a pressed pointer loses the click. */
let released = Promise.resolve();
/** @type {Element | undefined} */
let failed;
let clicks = 0;
/** When the browser last began to load another page. It stays here after all if that was a download. */
let leftAt = -Infinity;

/** @param {Job} job */
function enqueue(job) {
  const isSame = (/** @type {Job | undefined} */ other) => other?.source === job.source && other.kind === job.kind;
  const isRepeat = (/** @type {Job | undefined} */ other) =>
    isSame(other) && (job.input ? other?.input === job.input : clicks === 2);
  if (job.kind === "action" ? [running, ...queue].some(isRepeat) : queue.some(isSame)) return;
  if (job.kind === "action") queue = queue.filter((other) => other.kind !== "check");
  queue.push(job);
  if (!running) void drain();
}

async function drain() {
  busy.setAttribute("aria-label", page.busy ?? "");
  const timer = setTimeout(() => document.body.append(busy), BUSY_AFTER);
  while ((running = queue.shift())) {
    try {
      await running.run();
      if (running.kind === "action" || running.source === failed) failure.remove();
    } catch (error) {
      // What was waiting may count on what failed.
      if (running.kind !== "check") queue = [];
      failed = running.source;
      showFailure(error instanceof Refusal ? error.message : (page.offline ?? ""));
      if (!(error instanceof Refusal)) console.warn(error);
    }
  }
  clearTimeout(timer);
  busy.remove();
}

class Refusal extends Error {}

/**
 * Follows up to `hops` redirects to this same page. Gives nothing if the browser is leaving it.
 * @type {(message: Message, headers?: Record<string, string>, hops?: number) => Promise<Answer | undefined>}
 */
async function send({ url, method, type, data }, headers = {}, hops = 0) {
  const hasFiles = type === "multipart/form-data";
  const fields = new URLSearchParams();
  for (const [name, value] of data) if (typeof value === "string") fields.append(name, value);
  const response = await fetch(url, {
    method,
    body: method === "get" ? null : hasFiles ? data : fields,
    headers: { "Seam-Partial": "true", ...headers },
    cache: "no-store",
    redirect: "manual",
    signal: hasFiles ? null : AbortSignal.timeout(TIMEOUT),
  });
  const [next, revision] = [response.headers.get("Seam-Location"), response.headers.get("Seam-Revision")];
  if (next !== null) {
    const target = new URL(next, location.href);
    if (!["http:", "https:", "mailto:", "tel:"].includes(target.protocol)) throw new Refusal(page.failed);
    if (hops > 0 && target.origin + target.pathname === location.origin + location.pathname) {
      const answer = await send({ url: target.href, method: "get", type: "", data: new FormData() }, {}, hops - 1);
      return answer && { ...answer, revision };
    }
    queue = [];
    const onlyScrolls = target.hash !== "" && target.href.split("#")[0] === location.href.split("#")[0];
    location.assign(target);
    if (onlyScrolls) location.reload();
    return undefined;
  }
  if (!response.ok) throw new Refusal(decodeURIComponent(response.headers.get("Seam-Error") ?? "") || page.failed);
  const text = await response.text();
  await released;
  return { text, revision, address: method === "get" ? url : null };
}

// Tokens

/** @type {(text: string) => string} */
const tokenIn = (text) => /(?:^|[?&]_action=)([\w-]{24,})(?:$|[&#])/.exec(text)?.[1] ?? "";

/**
 * The fields and actions that a token offers. They follow its 16 bytes of signature.
 * @type {(token: string) => string}
 */
function offer(token) {
  const { f, a, d } = contents(token) ?? { f: token };
  // `w` marks what a field showed, which is no part of the offer.
  return JSON.stringify([f, a, d], (key, value) => (key === "w" ? undefined : value));
}

/** @type {(token: string) => Record<string, unknown> | undefined} */
function contents(token) {
  try {
    return JSON.parse(atob(token.replaceAll("-", "+").replaceAll("_", "/")).slice(16));
  } catch {
    return undefined;
  }
}

/** @type {(root: Document) => { element: Element, name: string, token: string, key: string }[]} */
const tokens = (root) =>
  all(root, "a[href*=_action], form[action*=_action], input[name=_token], input[name=_action]").flatMap((element) => {
    const name = element.matches("a") ? "href" : element.matches("form") ? "action" : "value";
    const token = tokenIn(attribute(element, name));
    const holder = element.closest("a, form") ?? element;
    const path = (attribute(holder, "href") || attribute(holder, "action")).split("?")[0];
    const key = `${attribute(element, "name") || name} ${path} ${offer(token)}`;
    return token ? [{ element, name, token, key }] : [];
  });

/** Each token that was replaced while requests were waiting, and its successor. */
const successors = new Map();

/** @type {(text: string) => string} */
function renewed(text) {
  const token = tokenIn(text);
  return successors.has(token) ? renewed(text.replace(token, successors.get(token))) : text;
}

/**
 * A token holds the page's variables and the conversation's revision, so those outside the regions must move on too.
 * @param {Document} fresh
 */
function renewTokens(fresh) {
  const offered = new Map(tokens(fresh).map((each) => [each.key, each]));
  if (queue.length === 0) successors.clear();
  for (const { element, name, token, key } of tokens(document)) {
    const next = offered.get(key);
    if (!next || next.token === token) continue;
    successors.set(token, next.token);
    element.setAttribute(name, attribute(element, name).replace(token, next.token));
    const [form, freshForm] = [element, next.element].map((each) => each.closest("form"));
    if (element.matches("[name=_token]") && freshForm) form?.setAttribute("action", attribute(freshForm, "action"));
  }
}

// Copying one tree into another

/** @type {(control: Control, asRendered?: boolean) => string} */
function held(control, asRendered = false) {
  if (control instanceof HTMLSelectElement) {
    const options = [...control.options];
    const chosen = options.filter((option) => (asRendered ? option.defaultSelected : option.selected));
    return JSON.stringify((chosen.length || control.multiple ? chosen : options.slice(0, 1)).map(({ value }) => value));
  }
  if (control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type)) {
    return String(asRendered ? control.defaultChecked : control.checked);
  }
  return asRendered ? control.defaultValue : control.value;
}

/** @type {(control: Control, value: string) => void} */
function hold(control, value) {
  // Even setting the same text would move the caret.
  if (held(control) === value) return;
  if (control instanceof HTMLSelectElement) {
    const options = [...control.options];
    for (const option of options) option.selected = JSON.parse(value).includes(option.value);
    if (!control.multiple && control.selectedIndex < 0) control.selectedIndex = 0;
  } else if (control instanceof HTMLInputElement && ["checkbox", "radio"].includes(control.type)) {
    control.checked = value === "true";
  } else if (control.type !== "file" || value === "") {
    control.value = value;
  }
}

/** @type {(node: Node) => string} */
function keyOf(node) {
  if (!(node instanceof Element)) return node.nodeName;
  const choice = node.matches("[type=checkbox], [type=radio], option") ? attribute(node, "value") : "";
  const [id, name] = [attribute(node, "id"), attribute(node, "name")];
  const kind = node.matches("input") ? attribute(node, "type") : node.matches("[data-seam-keep]");
  return [node.nodeName, id, name, choice, kind].join();
}

/**
 * The keys of what must outlast an update inside a wrapper that has no id.
 * @type {(node: Node) => string[]}
 */
const anchors = (node) =>
  node instanceof Element && !node.matches("[id]") ? all(node, `[id], [data-seam-keep], ${CONTROLS}`).map(keyOf) : [];

/**
 * For each fresh node, the old one that becomes it: one with the same field or id inside, or else the next of its kind.
 * @type {(old: ChildNode[], fresh: ChildNode[]) => (ChildNode | undefined)[]}
 */
function matches(old, fresh) {
  const holders = new Map(old.flatMap((node) => anchors(node).map((anchor) => [anchor, node])));
  const free = new Set(old);
  const anchored = fresh.map((node) =>
    anchors(node)
      .map((anchor) => holders.get(anchor))
      .find((holder) => holder && keyOf(holder) === keyOf(node) && free.delete(holder)),
  );
  /** @type {Map<string, ChildNode[]>} */
  const spare = new Map();
  for (const node of [...free].reverse()) {
    const key = keyOf(node);
    (spare.get(key) ?? spare.set(key, []).get(key))?.push(node);
  }
  return fresh.map((node, at) => anchored[at] ?? spare.get(keyOf(node))?.pop());
}

/**
 * Makes `old` like `fresh`, keeping the nodes that both have.
 * @type {(old: Node, fresh: Node, keeps: (control: Control) => boolean) => void}
 */
function morph(old, fresh, keeps) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (old.hasAttribute("data-seam-keep")) return;
  const value = isControl(old) && isControl(fresh) ? (keeps(old) ? held(old) : held(fresh, true)) : null;
  const isTheUsers = (/** @type {string} */ name) => name === "open" && old.matches("details, dialog");
  for (const name of old.getAttributeNames())
    if (!fresh.hasAttribute(name) && !isTheUsers(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  morphRun(old, [...old.childNodes], [...fresh.childNodes], null, keeps);
  if (value !== null && isControl(old)) hold(old, value);
}

/** @type {(parent: Node, old: ChildNode[], fresh: ChildNode[], end: Node | null, keeps: (control: Control) => boolean) => void} */
function morphRun(parent, old, fresh, end, keeps) {
  const theirs = old.filter((node) => !(node instanceof HTMLElement && node.hasAttribute("data-seam-own")));
  const matched = matches(theirs, fresh);
  const wanted = fresh.map((node, at) => {
    const match = matched[at];
    if (match) morph(match, node, keeps);
    return match ?? document.importNode(node, true);
  });
  const staying = new Set(wanted);
  for (const node of theirs) if (!staying.has(node)) node.remove();
  let next = end;
  for (const node of wanted.toReversed()) {
    const isInPlace =
      node.parentNode === parent && (node.nextSibling === next || node.contains(document.activeElement));
    if (!isInPlace) parent.insertBefore(node, next);
    next = node;
  }
}

/**
 * Runs a change of the page. A field that had to be made anew gets back its input, focus and caret.
 * @type {(keeps: (control: Control) => boolean, change: (keeps: (control: Control) => boolean) => void) => void}
 */
function preserving(keeps, change) {
  const kept = new Map(
    controls(document)
      .filter(keeps)
      .map((control) => [control, held(control)]),
  );
  const focused = document.activeElement;
  const caret = focused instanceof HTMLInputElement || focused instanceof HTMLTextAreaElement ? focused : null;
  const [start, end] = [caret?.selectionStart ?? null, caret?.selectionEnd ?? null];
  const around = [];
  for (let outer = focused?.parentElement; outer && outer !== document.body; outer = outer.parentElement)
    around.push(outer);
  change((control) => kept.has(control));
  const anew = new Map(controls(document).map((control) => [keyOf(control), control]));
  for (const [control, value] of kept) {
    const successor = control.isConnected ? null : anew.get(keyOf(control));
    if (successor instanceof HTMLInputElement && control instanceof HTMLInputElement) successor.files = control.files;
    if (successor) hold(successor, value);
  }
  if (!focused || focused === document.activeElement) return;
  const twin = focused.isConnected ? focused : (anew.get(keyOf(focused)) ?? document.getElementById(focused.id));
  // With its row gone, the keyboard carries on from where the row was.
  const successor = twin ?? around.find((outer) => outer.isConnected);
  if (!twin) successor?.setAttribute("tabindex", "-1");
  if (successor instanceof HTMLElement) successor.focus({ preventScroll: true });
  if (start !== null && (successor instanceof HTMLInputElement || successor instanceof HTMLTextAreaElement)) {
    successor.setSelectionRange(start, end);
  }
}

// Updates

/**
 * What stands between each pair of the comments around `<s:messages>`.
 * @type {(root: Document) => { end: ChildNode, nodes: ChildNode[] }[]}
 */
function messageLists(root) {
  const walker = root.createTreeWalker(root, NodeFilter.SHOW_COMMENT);
  const lists = [];
  while (walker.nextNode()) {
    if (walker.currentNode.nodeValue !== MARK) continue;
    let [nodes, end] = [/** @type {ChildNode[]} */ ([]), walker.currentNode.nextSibling];
    for (; end && end.nodeValue !== `/${MARK}`; end = end.nextSibling) nodes.push(end);
    if (end) lists.push({ end, nodes });
  }
  return lists;
}

/** @type {(root: Document) => string} */
const identity = (root) =>
  [
    facts(root).seamPage,
    root.documentElement.lang,
    ...all(root, "link[rel=stylesheet]").map((link) => attribute(link, "href")),
  ].join();

/**
 * Each part of the page with its new version, or nothing if one of them has none.
 * @type {(fresh: Document, ids: string[], form: HTMLFormElement | null) => [Element, Element][] | undefined}
 */
function regions(fresh, ids, form) {
  // A form's token names its fields and buttons, so a form changes as a whole.
  const widened = (/** @type {Element | null | undefined} */ element) => element?.closest("form") ?? element;
  const pairs = ids.map((id) => [document, fresh].map((root) => widened(root.getElementById(id))));
  const names = new Set(
    form?.isConnected
      ? controls(form)
          .map(({ name }) => name)
          .filter(Boolean)
      : [],
  );
  if (names.size > 0) pairs.push([form, widened(controls(fresh).find(({ name }) => names.has(name)))]);
  /** @type {[Element, Element][]} */
  const found = pairs.flatMap(([old, next]) => (old && old.nodeName === next?.nodeName ? [[old, next]] : []));
  const isInside = (/** @type {Element} */ old) => found.some(([other]) => other !== old && other.contains(old));
  return found.length === pairs.length ? found.filter(([old]) => !isInside(old)) : undefined;
}

/**
 * Says which fields keep what they hold: input that the server has not taken, even if it has shown it again. It gives
 * way to another value from the server, as for another record, unless the user is in the field. It always gives way to
 * another notation, in which it would be misread.
 * @type {(fresh: Document, sent: Map<Control, string>) => (control: Control) => boolean}
 */
function unsentInput(fresh, sent) {
  const state = (/** @type {Control} */ control) =>
    control.closest("[data-seam-state]")?.getAttribute("data-seam-state")?.split(" ") ?? [held(control, true)];
  const states = new Map(controls(fresh).map((control) => [keyOf(control), state(control)]));
  return (control) => {
    const [[value, notation], [newValue, newNotation] = []] = [state(control), states.get(keyOf(control))];
    if (notation !== newNotation) return false;
    if (sent.has(control)) return held(control) !== sent.get(control);
    const isUnsent = held(control) !== held(control, true) || control.closest("[data-seam-typed]") !== null;
    return isUnsent && (value === newValue || control === document.activeElement);
  };
}

/**
 * The messages of the refused input that stays in its fields.
 * @type {(keeps: (control: Control) => boolean, sent: Map<Control, string>) => Verdict[]}
 */
const keptMessages = (keeps, sent) =>
  controls(document).flatMap((control) => {
    const id = control.closest("[aria-invalid=true]")?.id;
    const text = id && !sent.has(control) && keeps(control) && document.getElementById(`${id}-error`)?.textContent;
    return id && text ? [{ name: control.name, id, html: null, messages: [text] }] : [];
  });

/** @param {HTMLFormElement | null} form */
function revealTrouble(form) {
  document.querySelector(".seam-messages li:not(.info)")?.scrollIntoView({ block: "nearest" });
  const first = form && controls(form).find((control) => control.closest("[aria-invalid=true]"));
  if (first && !isControl(document.activeElement)) first.focus();
  (first?.closest(".seam-field") ?? first)?.scrollIntoView({ block: "nearest" });
}

let generation = 0;

/**
 * `sent` has what each submitted field held.
 * @type {(message: Message, ids: string[], form: HTMLFormElement | null, sent: Map<Control, string>, headers?: Record<string, string>) => Promise<void>}
 */
async function update(message, ids, form, sent, headers) {
  const answer = await send(message, headers, MOST_REDIRECTS);
  if (!answer) return;
  const fresh = parse(answer.text);
  // The hidden forms of buttons are numbered, and those outside the regions keep theirs.
  generation += 1;
  for (const each of all(fresh, "form[id^=seam-button-], [form^=seam-button-]")) {
    const name = each.matches("form") ? "id" : "form";
    each.setAttribute(name, `${attribute(each, name)}-${generation}`);
  }
  const isSamePage = identity(fresh) === identity(document);
  const isCurrent = answer.revision === page.revision;
  const fits = isSamePage && isCurrent && messageLists(fresh).length === messageLists(document).length;
  const pairs = fits ? regions(fresh, ids, form) : undefined;
  const keeps = unsentInput(fresh, sent);
  const refused = keptMessages(keeps, sent);

  if (isSamePage && isCurrent) renewTokens(fresh);
  // A request that waits with a token which this one has spent must be refused.
  const token = String(message.data.get("_token"));
  if (!headers && contents(token)?.o !== undefined) successors.delete(token);
  preserving(keeps, (keeps) => {
    for (const [old, next] of pairs ?? [[document.documentElement, fresh.documentElement]]) morph(old, next, keeps);
    if (!pairs) return;
    const lists = messageLists(fresh);
    messageLists(document).forEach(({ end, nodes }, at) => {
      if (end.parentNode) morphRun(end.parentNode, nodes, lists[at]?.nodes ?? [], end, keeps);
    });
    const needed = new Set(all(document, "[form^=seam-button-]").map((button) => attribute(button, "form")));
    const forms = [document, fresh].flatMap((root) => all(root, "form[id^=seam-button-]"));
    for (const each of forms) {
      if (!needed.has(attribute(each, "id"))) each.remove();
      else if (each.ownerDocument === fresh) document.body.append(each);
    }
  });
  for (const verdict of refused) showVerdict(document, verdict);
  if (running?.kind === "action") revealTrouble(form);
  page = { ...page, ...facts(fresh) };
  document.title = fresh.title;
  status.textContent = all(fresh, ".seam-messages, .seam-error")
    .map((each) => each.textContent)
    .join(" ");
  const address = answer.address ?? (form?.isConnected ? attribute(form, "action") : "");
  if (address && !tokenIn(address)) history.replaceState(history.state, "", address);
  document.dispatchEvent(new CustomEvent("seam:updated"));
}

/** @type {(form: HTMLFormElement, submitter?: HTMLElement | null) => Message} */
function messageOf(form, submitter) {
  const url = new URL(submitter?.getAttribute("formaction") ?? attribute(form, "action"), location.href);
  const method = (submitter?.getAttribute("formmethod") ?? attribute(form, "method")).toLowerCase() || "get";
  const data = new FormData(form, submitter);
  if (method === "get")
    url.search = String(new URLSearchParams([...data].map(([name, value]) => [name, String(value)])));
  return { url: url.href, method, type: attribute(form, "enctype"), data };
}

/** @type {(message: Message) => Message} */
function withNewTokens(message) {
  for (const name of ["_token", "_action"]) {
    const value = message.data.get(name);
    if (typeof value === "string") message.data.set(name, renewed(value));
  }
  return { ...message, url: renewed(message.url) };
}

/** @type {(...elements: (Element | null | undefined)[]) => string[]} */
const regionsNamed = (...elements) =>
  (elements.map((each) => each?.getAttribute("data-seam-update")).find((ids) => typeof ids === "string") ?? "")
    .split(/[\s,]+/)
    .filter(Boolean);

/** @type {(fields: Control[]) => Map<Control, string>} */
const snapshot = (fields) => new Map(fields.map((field) => [field, held(field)]));

/**
 * Loads a whole page, as the click would have done had it not had to wait.
 * @param {Message} message
 */
async function leave({ url, method, type, data }) {
  queue = [];
  if (method === "get") return location.assign(url);
  const form = Object.assign(document.createElement("form"), { action: url, method, enctype: type, hidden: true });
  form.addEventListener("formdata", ({ formData }) => data.forEach((value, name) => formData.append(name, value)));
  document.body.appendChild(form).submit();
}

/**
 * The message is made at once, since by its turn the same button may stand for another row.
 * @type {(event: Event, source: Element, message: Message, ids: string[], form: HTMLFormElement | null) => void}
 */
function act(event, source, message, ids, form) {
  for (const [field, { timer, start }] of pauses) {
    clearTimeout(timer);
    if (field.form !== form) start();
  }
  pauses.clear();
  if (ids.length === 0 && message.method !== "get") leftAt = performance.now();
  if (new URL(message.url).origin !== location.origin || (ids.length === 0 && !running)) return;
  event.preventDefault();
  // An immediate button binds nothing, and the server shows its form as typed.
  const sent = snapshot(form ? controls(form) : []);
  const run = () => (ids.length ? update(withNewTokens(message), ids, form, sent) : leave(withNewTokens(message)));
  const input = sent.size > 0 ? JSON.stringify([...sent.values(), message.data.get("_action")]) : undefined;
  enqueue({ kind: "action", source, input, run });
}

// Listening on the window lets a page's own handlers go first, and cancel.
window.addEventListener("submit", (event) => {
  const [form, submitter] = [event.target, event.submitter];
  if (event.defaultPrevented || !(form instanceof HTMLFormElement) || form.matches("[target], [method=dialog]")) return;
  // Enter presses a hidden twin of the default button.
  const twin = submitter?.hidden
    ? form.querySelector(`button:not([hidden])[value="${attribute(submitter, "value")}"]`)
    : null;
  const ids = regionsNamed(twin ?? submitter, form);
  act(event, submitter ?? form, messageOf(form, submitter), ids, form.hidden === true ? null : form);
});

window.addEventListener("click", (event) => {
  const link = event.target instanceof Element ? event.target.closest("a[href]") : null;
  const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || event.defaultPrevented);
  if (!(link instanceof HTMLAnchorElement) || !isPlain || link.matches("[target], [download], [href^='#']")) return;
  act(event, link, { url: link.href, method: "get", type: "", data: new FormData() }, regionsNamed(link), null);
});

window.addEventListener("click", (event) => (clicks = event.detail), true);
window.addEventListener(
  "pointerdown",
  () => {
    released = new Promise((resolve) => {
      const release = () => setTimeout(resolve);
      for (const name of ["pointerup", "pointercancel"])
        window.addEventListener(name, release, { once: true, capture: true });
      // A menu or a list of options swallows the pointer's release.
      setTimeout(resolve, 1000);
    });
  },
  true,
);

// Fields that act as they change

/** @type {Map<Control, { timer: number, start: () => void }>} */
const pauses = new Map();

/** @type {(field: Control, owner: HTMLElement) => Promise<void>} */
async function sendLive(field, owner) {
  const form = field.form;
  if (!form || !field.isConnected) return;
  const button = owner.dataset.seamLive ? document.getElementById(owner.dataset.seamLive) : null;
  if (owner.dataset.seamLive && !(button instanceof HTMLButtonElement && button.form === form && !button.disabled))
    return;
  // What is being typed stays as it is, however the server would write it.
  const fields = controls(form).filter((each) => (button ? each.type !== "password" : each.name === field.name));
  const headers = button ? undefined : { "Seam-Bind": encodeURIComponent(field.name) };
  const sent = snapshot(fields).set(field, field === document.activeElement && isTyped(field) ? "\0" : held(field));
  const message = { ...messageOf(form, button), ...(button || field.type === "file" ? {} : { type: "" }) };
  for (const other of controls(form))
    if (!button && other.type === "file" && other !== field) message.data.delete(other.name);
  await update(message, regionsNamed(owner, button, form), form, sent, headers);
}

/** @type {(field: Control) => boolean} */
const isTyped = (field) => !field.matches("select, [type=checkbox], [type=radio], [type=file]");

/**
 * Keeps the form from being sent with a file that the server would refuse.
 * @type {(field: HTMLInputElement) => boolean}
 */
function isTooLarge(field) {
  const hasOne = [...(field.files ?? [])].some(({ size }) => size > Number(field.dataset.seamMaxSize));
  field.setCustomValidity(hasOne ? (field.dataset.seamTooLarge ?? "") : "");
  return hasOne && !field.reportValidity();
}

/** @param {Event} event */
function changed(event) {
  const field = event.target;
  if (field instanceof HTMLInputElement && field.dataset.seamMaxSize && isTooLarge(field)) return;
  const owner = isControl(field) ? field.closest("[data-seam-live]") : null;
  if (!isControl(field) || !(owner instanceof HTMLElement)) return;
  clearTimeout(pauses.get(field)?.timer);
  if (event instanceof InputEvent && event.isComposing) return;
  const start = () => {
    pauses.delete(field);
    enqueue({ kind: "live", source: field, run: () => sendLive(field, owner) });
  };
  pauses.set(field, { timer: setTimeout(start, isTyped(field) ? TYPING_PAUSE : 0), start });
}

window.addEventListener("input", changed);
window.addEventListener("compositionend", changed);

// Validation on blur

/** @type {(within: ParentNode, verdict: Verdict) => void} */
function showVerdict(within, { name, id, html, messages }) {
  const field = controls(within).find((each) => each.name === name);
  if (!field) return;
  const control = (id && document.getElementById(id)) || field;
  const [old, fresh] = [
    control.closest(".seam-field"),
    html && parse(`<template>${html}`).querySelector("template")?.content.firstElementChild,
  ];
  const errorId = `${control.id}-error`;
  if (messages.length === 0) document.getElementById(errorId)?.remove();
  if (old && fresh && old.nodeName === fresh.nodeName) {
    // Page actions have not run, so the choices and buttons that came with the answer may be incomplete.
    for (const next of all(fresh, "[id]:is(input, select, textarea, .seam-choices)")) {
      const shown = document.getElementById(next.id);
      if (shown) next.replaceWith(shown.cloneNode(true));
    }
    const buttons = all(old, "button");
    all(fresh, "button").forEach((next, at) => next.replaceWith(buttons[at]?.cloneNode(true) ?? ""));
    preserving(
      () => true,
      (keeps) => morph(old, fresh, keeps),
    );
  }
  const described = attribute(control, "aria-describedby")
    .split(" ")
    .filter((each) => each && each !== errorId);
  if (messages.length > 0) {
    described.unshift(errorId);
    if (!old?.querySelector(`[id="${CSS.escape(errorId)}"]`) || !fresh) {
      const error =
        document.getElementById(errorId) ??
        Object.assign(document.createElement("span"), { id: errorId, className: "seam-error" });
      error.textContent = messages.join(" ");
      if (!error.isConnected) control.after(error);
    }
  }
  if (!fresh) old?.classList.toggle("seam-invalid", messages.length > 0);
  control.ariaInvalid = messages.length > 0 ? "true" : null;
  if (described.length > 0) control.setAttribute("aria-describedby", described.join(" "));
  else control.removeAttribute("aria-describedby");
}

/** @param {Control} field */
async function check(field) {
  const [form, value] = [field.form, held(field)];
  if (!form || !field.isConnected) return;
  const answer = await send({ ...messageOf(form), type: "" }, { "Seam-Check": encodeURIComponent(field.name) });
  // A verdict on other text, or on a form that is being sent, would only mislead.
  if (!answer || held(field) !== value || queue.some(({ kind }) => kind === "action")) return;
  /** @type {Verdict[]} */
  const verdicts = JSON.parse(answer.text);
  for (const verdict of verdicts) showVerdict(form, verdict);
  status.textContent = verdicts.flatMap(({ messages }) => messages).join(" ");
  document.dispatchEvent(new CustomEvent("seam:updated"));
}

window.addEventListener("focusout", ({ target: field, relatedTarget: next }) => {
  if (!isControl(field) || !field.closest("[data-seam-check]") || field.matches("[readonly], [type=file]")) return;
  // The user has only gone to another window, or to the next choice of the same field.
  if (field === document.activeElement || (isControl(next) && next.name === field.name)) return;
  if (performance.now() - leftAt < LEAVING_TIME) return;
  // An action that is under way may take the field's input, and leave it empty.
  const waits = running?.kind === "action";
  const run = async () => (waits && held(field) === held(field, true) ? undefined : check(field));
  enqueue({ kind: "check", source: field, run });
});
