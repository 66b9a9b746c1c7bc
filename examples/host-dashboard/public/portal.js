import { askBackend, embed } from "./shared.js";

for (const panel of document.querySelectorAll("section")) embed(panel, "/api/customer-token");

const name = await askBackend("/api/customer-name").catch(() => "nobody");
document.getElementById("customer")?.replaceChildren(name);
