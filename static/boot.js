// Starts the wasm that this script's own tag names.
const tag = /** @type {HTMLElement} */ (document.querySelector("script[data-wasm]"));
const notice = /** @type {HTMLElement} */ (document.getElementById("boot"));
const { js = "", wasm = "" } = tag.dataset;

async function connectToHost() {
  const { connect } = await import("./frame.js");
  const tallyhouseFrame = await connect();
  Object.assign(window, { tallyhouseFrame });
  return tallyhouseFrame;
}

const frame = location.pathname.startsWith("/embed/") ? connectToHost() : undefined;
try {
  const [{ default: start }, module] = await Promise.all([import(js), fetch(wasm), frame]);
  await start({ module_or_path: module });
  notice.remove();
} catch (error) {
  const reload = Object.assign(document.createElement("a"), { href: location.href, textContent: "reload the page" });
  reload.addEventListener("click", () => location.reload());
  notice.replaceChildren("The console could not be loaded. Check your connection, then ", reload, ".");
  (await frame)?.failed("unreachable", "The billing page could not be loaded. Check your connection.");
  throw error;
}
