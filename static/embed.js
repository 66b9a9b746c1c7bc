// <tallyhouse-console>: a page of the console, in a frame on another site. /embed.d.ts has its types.

/** @import { Appearance, ErrorCode, FetchToken } from "./embed.js" */

const SERVER = new URL(import.meta.url).origin;
const TOKEN = /^et_([0-9a-f]{32}_(?:sandbox|live))_[!-~]+$/;
const SET_UP_MS = 5_000;
const ANSWER_MS = 20_000;
const DOWNLOAD_MS = 90_000;
const UNREACHABLE = "The billing server cannot be reached.";

const STYLES = new CSSStyleSheet();
STYLES.replaceSync(`
  :host { display: block }
  :host([hidden]) { display: none }
  .box { all: initial; display: grid; border-radius: inherit; visibility: inherit; font: 14px/1.45 system-ui, sans-serif }
  .box > * { grid-area: 1 / 1; border-radius: inherit }
  iframe { width: 100%; height: 160px; border: 0 }
  .notice + iframe { opacity: 0; pointer-events: none }
  .notice { display: grid; place-content: center; justify-items: center; gap: 12px; min-height: 128px; padding: 16px;
    background: Canvas; color: CanvasText; text-align: center }
  p { margin: 0 }
  button { padding: 6px 12px; border: 1px solid GrayText; border-radius: 6px; background: none; color: inherit;
    font: inherit; cursor: pointer }
`);

class Failure extends Error {
  /** @param {ErrorCode} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

/** @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {Partial<HTMLElementTagNameMap[Tag]>} properties */
const create = (tag, properties) => Object.assign(document.createElement(tag), properties);

/**
 * Settles as `work` does, unless the time runs out or `signal` aborts first.
 * @template T @param {number} ms @param {AbortSignal} signal @param {() => T | Promise<T>} work @returns {Promise<T>}
 */
function within(ms, signal, work) {
  let stop = () => {};
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const timer = setTimeout(() => stop(), ms);
    stop = () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", stop);
      reject(new Error("No answer came in time."));
    };
    signal.addEventListener("abort", stop);
    Promise.resolve(work()).then(resolve, reject);
  }).finally(stop);
}

/** A browser does not say why it refused a frame, so ask first. @param {string} id @param {AbortSignal} signal */
async function checkOrigin(id, signal) {
  const { allowed } = await within(ANSWER_MS, signal, async () => {
    const response = await fetch(embedUrl(`${id}/check`), { signal, credentials: "omit", cache: "no-store" });
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  });
  if (!allowed)
    throw new Failure("wrong_origin", `${origin} is not one of the sites allowed to show this billing page.`);
}

/** @param {string} path */
const embedUrl = (path) => `${SERVER}/embed/${path}?${new URLSearchParams({ origin })}`;

/** @param {string} token */
const embedIdOf = (token) => TOKEN.exec(token)?.[1] ?? "";

class TallyhouseConsole extends HTMLElement {
  static observedAttributes = ["page", "theme", "label"];

  #box = create("div", { className: "box" });
  #notice = create("div", { className: "notice" });
  /** Sends the frame's messages on under their types, for the steps that wait for one. */
  #signals = new EventTarget();
  /** Aborting it ends every listener, timer and request of the current start. @type {AbortController | undefined} */
  #attempt;
  /** @type {HTMLIFrameElement | undefined} */
  #frame;
  /** Set once the frame listens. @type {Window | null | undefined} */
  #peer;
  /** @type {FetchToken | undefined} */
  #fetchToken;
  /** @type {Appearance | undefined} */
  #appearance;
  #page = "/";
  #token = "";

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [STYLES];
    root.append(this.#box);
  }

  get fetchToken() {
    return this.#fetchToken;
  }

  set fetchToken(fetchToken) {
    // React assigns a new function on each render, which must not restart anything.
    const isFirst = typeof this.#fetchToken !== "function" && typeof fetchToken === "function";
    this.#fetchToken = fetchToken;
    if (isFirst && this.#attempt && !this.#frame) this.reload();
  }

  get page() {
    return this.#page;
  }

  set page(page) {
    this.#goTo(page);
  }

  /** @param {string | null} value */
  #goTo(value) {
    const page = String(value ?? "").replace(/^\/*/, "/");
    if (page === this.#page) return;
    this.#page = page;
    this.#post({ type: "page", page });
  }

  get appearance() {
    return this.#appearance;
  }

  set appearance(appearance) {
    this.#appearance = appearance;
    this.#restyle();
  }

  /** @param {string} name @param {string | null} _old @param {string | null} value */
  attributeChangedCallback(name, _old, value) {
    if (name === "page") this.#goTo(value);
    else this.#restyle();
  }

  connectedCallback() {
    // A property that was set before the element was defined hides its accessor.
    for (const name of /** @type {const} */ (["page", "appearance", "fetchToken"])) {
      if (!Object.hasOwn(this, name)) continue;
      const value = this[name];
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.reload();
  }

  disconnectedCallback() {
    this.#stop();
    this.#attempt = undefined;
  }

  reload() {
    if (!this.isConnected) return;
    this.#stop();
    this.#attempt = new AbortController();
    const { signal } = this.#attempt;
    this.#restyle();
    this.#show(create("p", { role: "status", textContent: "Loading…" }));
    this.#start(signal).catch((error) => {
      if (!signal.aborted) this.#fail(error instanceof Failure ? error : new Failure("unreachable", UNREACHABLE));
    });
  }

  /** @param {AbortSignal} signal */
  async #start(signal) {
    // Setting `fetchToken` cuts this wait short, by starting again.
    if (!this.#fetchToken) await within(SET_UP_MS, signal, () => new Promise(() => {})).catch(() => {});
    const token = await this.#newToken(signal);
    await checkOrigin(embedIdOf(token), signal);
    signal.throwIfAborted();
    this.#token = token;
    this.#openFrame(signal);
    await this.#heard("hello", ANSWER_MS, signal);
    await this.#heard("ready", DOWNLOAD_MS, signal);
    this.#notice.remove();
    this.#emit("ready");
  }

  #stop() {
    this.#attempt?.abort();
    this.#box.replaceChildren();
    this.#frame = this.#peer = undefined;
    this.#token = "";
  }

  /** @param {AbortSignal} signal */
  async #newToken(signal) {
    const answer = await within(ANSWER_MS, signal, () => this.#fetchToken?.()).catch((error) => {
      if (!signal.aborted) console.warn("<tallyhouse-console>: fetchToken failed.", error);
    });
    const token = typeof answer === "string" ? answer.trim() : "";
    if (embedIdOf(token)) return token;
    throw new Failure("missing_token", "This site did not provide an access token for billing.");
  }

  /** Always a new frame, since a change of `src` would add to the host's history. @param {AbortSignal} signal */
  #openFrame(signal) {
    this.#frame = create("iframe", { src: embedUrl(embedIdOf(this.#token)), allow: "clipboard-write" });
    this.#restyle();
    addEventListener("message", (event) => this.#receive(event, signal), { signal });
    this.#box.append(this.#frame);
  }

  /** @param {string} type @param {number} ms @param {AbortSignal} signal */
  #heard(type, ms, signal) {
    return within(ms, signal, () => new Promise((heard) => this.#signals.addEventListener(type, heard, { signal })));
  }

  /** @param {MessageEvent} event @param {AbortSignal} signal */
  #receive({ origin, source, data }, signal) {
    const frame = this.#frame;
    if (origin !== SERVER || !frame || source !== frame.contentWindow) return;
    switch (data?.type) {
      case "hello":
        this.#peer = frame.contentWindow;
        this.#post({ type: "start", token: this.#token, page: this.#page, appearance: this.#look() });
        break;
      case "height":
        frame.style.height = `${data.height}px`;
        break;
      case "navigated":
        this.#page = data.page;
        this.#emit("navigate", { page: data.page });
        break;
      case "renew":
        this.#renew(signal);
        break;
      case "failed":
        this.#fail(data);
    }
    this.#signals.dispatchEvent(new Event(data?.type));
  }

  /** @param {AbortSignal} signal */
  async #renew(signal) {
    try {
      const token = await this.#newToken(signal);
      if (embedIdOf(token) !== embedIdOf(this.#token)) {
        throw new Failure("token_refused", "The new access token is for another merchant or mode.");
      }
      this.#token = token;
      this.#post({ type: "token", token });
    } catch (error) {
      if (!signal.aborted) this.#renewalFailed(/** @type {Failure} */ (error));
    }
  }

  /** A page that is on show stays, because it may hold a half-typed form. @param {Failure} failure */
  #renewalFailed({ code, message }) {
    if (this.#notice.isConnected) return this.#fail({ code, message });
    this.#post({ type: "no-token", message });
    this.#emit("error", { code, message });
  }

  /** @param {{ code: ErrorCode, message: string }} failure */
  #fail({ code, message }) {
    this.#stop();
    this.#show(
      create("p", { role: "alert", textContent: message }),
      create("button", { type: "button", textContent: "Try again", onclick: () => this.reload() }),
    );
    this.#emit("error", { code, message });
  }

  /** @param {HTMLElement[]} content */
  #show(...content) {
    this.#notice.replaceChildren(...content);
    this.#box.prepend(this.#notice);
  }

  /** Only text, since a framework's proxy or a function cannot be posted. @returns {Appearance} */
  #look() {
    const look = { ...this.#appearance, theme: this.getAttribute("theme") ?? this.#appearance?.theme };
    return Object.fromEntries(Object.entries(look).filter(([, value]) => typeof value === "string"));
  }

  #restyle() {
    const appearance = this.#look();
    const { theme, background = "", text = "" } = appearance;
    this.#box.style.colorScheme = theme === "light" || theme === "dark" ? theme : "light dark";
    Object.assign(this.#notice.style, { backgroundColor: background, color: text });
    if (this.#frame) this.#frame.title = this.getAttribute("label") || "Billing";
    this.#post({ type: "appearance", appearance });
  }

  /** @param {object} message */
  #post(message) {
    this.#peer?.postMessage(message, SERVER);
  }

  /** It does not bubble, or the host's `window.onerror` would get `error`. @param {string} type @param {object} [detail] */
  #emit(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }
}

if (!customElements.get("tallyhouse-console")) customElements.define("tallyhouse-console", TallyhouseConsole);
