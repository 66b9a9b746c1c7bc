// The console's half of embedding: it talks to <tallyhouse-console> in the parent, for the wasm.

/** @import { Appearance } from "./embed.js" */

/**
 * What the wasm finds in `window.tallyhouseFrame`.
 * @typedef {object} Frame
 * @property {string} embedId
 * @property {string} page The first page.
 * @property {(refused?: string) => Promise<string>} token The current token, or a fresh one in place of `refused`.
 * @property {(listener: (page: string) => void) => void} onPage The host changed `page`.
 * @property {() => void} ready The first page is drawn.
 * @property {(page: string) => void} navigated The user moved.
 * @property {(code: "token_refused" | "unreachable", message: string) => void} failed Ends the frame.
 */

// The server serves this page only if the merchant allows this origin.
const HOST = new URLSearchParams(location.search).get("origin") ?? "";
const root = document.documentElement;

/** @param {object} message */
const post = (message) => parent.postMessage(message, HOST);

/** @param {string} type @param {(data: any) => void} listener */
function onMessage(type, listener) {
  addEventListener("message", ({ origin, source, data }) => {
    if (origin === HOST && source === parent && data?.type === type) listener(data);
  });
}

/** Resolves once the host has sent the first page, the appearance and a token. @returns {Promise<Frame>} */
export function connect() {
  root.classList.add("embedded");
  onMessage("appearance", ({ appearance }) => applyAppearance(appearance));
  return new Promise((resolve) => {
    onMessage("start", ({ token, page, appearance }) => {
      applyAppearance(appearance);
      resolve(createFrame(token, page));
    });
    post({ type: "hello" });
  });
}

/** @param {string} firstToken @param {string} firstPage @returns {Frame} */
function createFrame(firstToken, firstPage) {
  watchContent();
  watchVisibleBand();
  return {
    embedId: location.pathname.split("/")[2] ?? "",
    page: firstPage,
    token: tokenSource(firstToken),
    ...pageChannel(firstPage),
    ready() {
      layOut();
      post({ type: "ready" });
    },
    failed: (code, message) => post({ type: "failed", code, message }),
  };
}

/** @param {string} current @returns {Frame["token"]} */
function tokenSource(current) {
  /** @type {Promise<string> | undefined} */
  let renewal;
  /** @type {{ resolve(token: string): void, reject(error: Error): void } | undefined} */
  let waiting;
  onMessage("token", ({ token }) => {
    current = token;
    renewal = undefined;
    waiting?.resolve(token);
  });
  onMessage("no-token", ({ message }) => {
    renewal = undefined;
    waiting?.reject(new Error(message));
  });
  return async (refused) => {
    if (refused === current) {
      renewal ??= new Promise((resolve, reject) => {
        waiting = { resolve, reject };
        post({ type: "renew" });
      });
    }
    return renewal ?? current;
  };
}

/** @param {string} firstPage @returns {Pick<Frame, "onPage" | "navigated">} */
function pageChannel(firstPage) {
  let current = firstPage;
  /** @type {((page: string) => void) | undefined} */
  let follow;
  onMessage("page", ({ page }) => {
    current = page;
    follow?.(page);
  });
  return {
    onPage(listener) {
      follow = listener;
      // The host may have moved on while the wasm was loading.
      if (current !== firstPage) queueMicrotask(() => listener(current));
    },
    navigated(page) {
      if (page === current) return;
      current = page;
      post({ type: "navigated", page });
    },
  };
}

// Appearance

/** @param {string} token @param {number} percent @param {string} base */
const tint = (token, percent, base = "--page") => `color-mix(in srgb, var(${token}) ${percent}%, var(${base}))`;

/**
 * Each setting, the CSS property that its value must suit, and the tokens that it sets. Later rows win.
 * @type {[keyof Appearance, string, (value: string) => Record<string, string>][]}
 */
const SETTINGS = [
  [
    "accent",
    "color",
    (colour) => ({
      "--accent": colour,
      "--accent-strong": tint("--accent", 80, "--text"),
      "--accent-soft": tint("--accent", 14),
      // White on a dark accent and black on a light one. Their contrasts are level at a lightness of 50.
      "--on-accent": "lch(from var(--accent) clamp(0, (50 - l) * 1000, 100) 0 0)",
      "--chart": colour,
    }),
  ],
  [
    "background",
    "color",
    (colour) => ({
      "--page": colour,
      "--raised": colour,
      "--sunken": tint("--text", 3),
      "--hover": tint("--text", 6),
      "--neutral-soft": tint("--text", 9),
      "--line": tint("--text", 13),
      "--control-line": tint("--text", 28),
    }),
  ],
  ["text", "color", (colour) => ({ "--text": colour, "--text-muted": tint("--text", 72) })],
  ["accentText", "color", (colour) => ({ "--on-accent": colour })],
  ["surface", "color", (colour) => ({ "--raised": colour })],
  ["mutedText", "color", (colour) => ({ "--text-muted": colour })],
  ["border", "color", (colour) => ({ "--line": colour, "--control-line": tint("--line", 85, "--text") })],
  ["danger", "color", (colour) => ({ "--danger": colour, "--danger-soft": tint("--danger", 12) })],
  ["font", "font-family", (font) => ({ "--font": font })],
  ["radius", "outline-offset", (radius) => ({ "--radius": radius, "--radius-large": `calc(${radius} * 5 / 3)` })],
];

/** These suit any property, but refer to the host's styles, which the frame cannot see. */
const INDIRECT = /var\(|^\s*(inherit|initial|unset|revert|revert-layer|currentcolor)\s*$/i;

/** @type {Record<string, string>} */
let overrides = {};

/** @param {Appearance} appearance */
function applyAppearance(appearance) {
  for (const token of Object.keys(overrides)) root.style.removeProperty(token);
  overrides = {};
  for (const [name, property, tokens] of SETTINGS) {
    const value = appearance[name];
    if (value && CSS.supports(property, value) && !INDIRECT.test(value)) Object.assign(overrides, tokens(value));
  }
  if (appearance.theme === "light" || appearance.theme === "dark") overrides["color-scheme"] = appearance.theme;
  for (const [token, value] of Object.entries(overrides)) root.style.setProperty(token, value);
}

// Size and position

/** Around a dialog, as in style/embed.css. */
const MARGIN = 16;
const STRIP_HEIGHT = 200;
const STRIP_STEPS = Array.from({ length: 101 }, (_, step) => step / 100);

/** The part of the frame that the host's viewport shows. */
let visible = { top: 0, bottom: 0 };
let reportedHeight = 0;

function watchContent() {
  new ResizeObserver(layOut).observe(document.body);
  // Dialogs and lists float outside the body's size, and a frame that is off screen gets no resize reports.
  new MutationObserver(layOut).observe(document.body, {
    subtree: true,
    childList: true,
    characterData: true,
    attributeFilter: ["open", "hidden", "class"],
  });
}

function layOut() {
  const dialogs = [...document.querySelectorAll("dialog")].filter((dialog) => dialog.open);
  const lists = [...document.querySelectorAll(".picker-list:not(dialog *)")];
  for (const dialog of dialogs) placeDialog(dialog);
  reportHeight([
    document.body.getBoundingClientRect().height,
    ...dialogs.map((dialog) => extentOf(dialog) + 2 * MARGIN),
    ...lists.map((list) => list.getBoundingClientRect().bottom + scrollY + MARGIN),
  ]);
}

/** @param {number[]} needs */
function reportHeight(needs) {
  const height = Math.ceil(Math.max(...needs));
  if (height !== reportedHeight) post({ type: "height", height });
  reportedHeight = height;
}

/** Its height, with any list that hangs out of it. @param {HTMLElement} dialog */
const extentOf = (dialog) => Math.max(dialog.offsetHeight, dialog.scrollHeight);

/**
 * CSS centres a dialog that fits. A taller one holds still while the host scrolls, so that both ends can be reached.
 * @param {HTMLElement} dialog
 */
function placeDialog(dialog) {
  const extent = extentOf(dialog);
  const [topAligned, bottomAligned] = [visible.top + MARGIN, visible.bottom - MARGIN - extent];
  const heldTop = Math.min(Math.max(dialog.getBoundingClientRect().top, bottomAligned), topAligned);
  dialog.style.setProperty("--held-top", bottomAligned < topAligned ? `${heldTop}px` : null);
  dialog.style.setProperty("--extent", `${extent}px`);
}

/**
 * An observer reports only when the visible share of its target changes, which for a tall frame it does not as the
 * host scrolls. So the frame is ruled into strips, and those at the edges of the viewport report.
 */
function watchVisibleBand() {
  /** @type {Map<Element, DOMRectReadOnly>} */
  const shown = new Map();
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { target, intersectionRect } of entries) shown.set(target, intersectionRect);
      setVisibleBand([...shown.values()].filter(({ height }) => height > 0));
    },
    { threshold: STRIP_STEPS },
  );
  const ruler = document.body.appendChild(Object.assign(document.createElement("div"), { className: "ruler" }));
  const coverFrame = () => {
    while (ruler.childElementCount * STRIP_HEIGHT < innerHeight) {
      const strip = ruler.appendChild(document.createElement("div"));
      strip.style.height = `${STRIP_HEIGHT}px`;
      observer.observe(strip);
    }
  };
  addEventListener("resize", coverFrame);
  coverFrame();
}

/** @param {DOMRectReadOnly[]} parts */
function setVisibleBand(parts) {
  if (parts.length === 0) return;
  visible = { top: Math.min(...parts.map(({ top }) => top)), bottom: Math.max(...parts.map(({ bottom }) => bottom)) };
  root.style.setProperty("--visible-top", `${visible.top}px`);
  root.style.setProperty("--visible-bottom", `${visible.bottom}px`);
  layOut();
}
