// Starts the wasm that this script's own tag names.
const tag = document.querySelector("script[data-wasm]");
const notice = document.getElementById("boot");
try {
  const { default: start } = await import(tag.dataset.js);
  await start({ module_or_path: tag.dataset.wasm });
  notice.remove();
} catch (error) {
  notice.textContent = "The console could not be loaded. Check your connection, then reload the page.";
  throw error;
}
