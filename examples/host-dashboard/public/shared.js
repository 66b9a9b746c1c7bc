/** @import { Appearance, TallyhouseConsole } from "../../../static/embed.js" */

/** @type {Appearance} */
const APPEARANCE = {
  accent: "light-dark(#4f46c8, #aaa5ff)",
  background: "light-dark(#ffffff, #1a1a27)",
  radius: "8px",
};

/** @param {string} path */
export async function askBackend(path) {
  const response = await fetch(path, { method: "POST" });
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

/** Sets up the console inside `panel`, and the buttons that drive it. @param {Element} panel @param {string} tokenPath */
export function embed(panel, tokenPath) {
  const billing = /** @type {TallyhouseConsole} */ (panel.querySelector("tallyhouse-console"));
  billing.fetchToken = () => askBackend(tokenPath);
  billing.appearance = APPEARANCE;
  followButtons(billing, [...panel.querySelectorAll("button")]);
  followThemeSwitch(billing);
}

/** @param {TallyhouseConsole} billing @param {HTMLButtonElement[]} buttons */
function followButtons(billing, buttons) {
  /** @param {string} page */
  const markCurrent = (page) => {
    for (const button of buttons) button.ariaCurrent = page.startsWith(button.value) ? "page" : null;
  };
  for (const button of buttons) {
    button.addEventListener("click", () => {
      billing.page = button.value;
      markCurrent(button.value);
    });
  }
  billing.addEventListener("navigate", ({ detail }) => markCurrent(detail.page));
  markCurrent(billing.getAttribute("page") ?? "");
}

/** @param {TallyhouseConsole} billing */
function followThemeSwitch(billing) {
  const dark = /** @type {HTMLInputElement} */ (document.getElementById("dark"));
  const apply = () => billing.setAttribute("theme", dark.checked ? "dark" : "light");
  dark.addEventListener("change", apply);
  apply();
}
