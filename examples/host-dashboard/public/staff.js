import { embed } from "./shared.js";

embed(document.body, "/api/staff-token");
