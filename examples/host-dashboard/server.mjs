// A made-up company's dashboard that embeds Tallyhouse, with the backend that gets its tokens.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";

/** @import { IncomingMessage, ServerResponse } from "node:http" */
/** @typedef {{ type: string, body: string, status?: number }} Reply */
/** @typedef {{ id: string, name: string }} Customer */

const { TALLYHOUSE_URL = "http://127.0.0.1:8080", TALLYHOUSE_KEY = "", PORT = "3000" } = process.env;
const TALLYHOUSE = new URL(TALLYHOUSE_URL).origin;
const POLICY = `default-src 'self'; script-src 'self' ${TALLYHOUSE}; connect-src 'self' ${TALLYHOUSE}; frame-src ${TALLYHOUSE}`;
const USAGE = `Set TALLYHOUSE_KEY to a sandbox key (sk_sandbox_…).
scripts/run prints one as "Sandbox key" when it starts Tallyhouse. Then:

  TALLYHOUSE_KEY=sk_sandbox_… node examples/host-dashboard/server.mjs

TALLYHOUSE_URL (http://127.0.0.1:8080) and PORT (3000, or 0 for any) are optional.`;

/** @param {string} method @param {string} path @param {object} [params] @returns {Promise<any>} */
async function tallyhouse(method, path, params) {
  const response = await fetch(`${TALLYHOUSE}/v1${path}`, {
    method,
    headers: { authorization: `Bearer ${TALLYHOUSE_KEY}`, "content-type": "application/json" },
    body: params && JSON.stringify(params),
  });
  if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${await response.text()}`);
  return response.json();
}

function staffToken() {
  // A real host checks here that the request comes from a signed-in member of its staff.
  return embedToken({
    sections: [
      "customers",
      "accounts",
      "products",
      "subscriptions",
      "meters",
      "usage",
      "credits",
      "invoices",
      "reports",
    ],
    read_only: false,
  });
}

async function customerToken() {
  const { id } = await signedInCustomer();
  return embedToken({ sections: ["usage", "credits", "invoices", "reports"], customer: id, drafts: false });
}

/** @type {Customer | undefined} */
let playedCustomer;

async function signedInCustomer() {
  // A real host authenticates here, and takes the id from its own session, never from the request's parameters.
  playedCustomer ??= await customerWithSomethingToSee();
  return playedCustomer;
}

/** @returns {Promise<Customer>} */
async function customerWithSomethingToSee() {
  /** @type {{ data: { payer: Customer & { object: string, deleted: boolean } }[] }} */
  const invoices = await tallyhouse("GET", "/invoices");
  const invoiced = invoices.data.find(({ payer }) => payer.object === "customer" && !payer.deleted)?.payer;
  const customer = invoiced ?? (await tallyhouse("GET", "/customers")).data[0];
  if (!customer) throw new Error("The sandbox has no customer yet.");
  return customer;
}

/** @param {object} grant */
async function embedToken(grant) {
  return plain((await tallyhouse("POST", "/embed_tokens", grant)).token);
}

/** @param {string} body @returns {Reply} */
const plain = (body, status = 200) => ({ type: "text/plain", body, status });

/** @param {string} name @param {string} type @returns {() => Promise<Reply>} */
const file = (name, type) => async () => {
  const text = await readFile(new URL(`public/${name}`, import.meta.url), "utf8");
  return { type, body: text.replaceAll("{{TALLYHOUSE_URL}}", TALLYHOUSE) };
};

/** @type {Record<string, () => Promise<Reply>>} */
const ROUTES = {
  "GET /": file("staff.html", "text/html"),
  "GET /portal": file("portal.html", "text/html"),
  "GET /staff.js": file("staff.js", "text/javascript"),
  "GET /portal.js": file("portal.js", "text/javascript"),
  "GET /shared.js": file("shared.js", "text/javascript"),
  "GET /style.css": file("style.css", "text/css"),
  "POST /api/staff-token": staffToken,
  "POST /api/customer-token": customerToken,
  "POST /api/customer-name": async () => plain((await signedInCustomer()).name),
};

/** @param {IncomingMessage} request @returns {Promise<Reply>} */
async function route({ method, url = "", headers }) {
  // Nobody signs in here, so at least keep out other sites that point their names at this machine.
  if (`http://${headers.host}` !== origin) return plain(`Open ${origin} instead.`, 421);
  return ROUTES[`${method} ${url.split("?")[0]}`]?.() ?? plain("Not found.", 404);
}

/** @param {IncomingMessage} request @param {ServerResponse} response */
async function respond(request, response) {
  const reply = await route(request).catch((error) => {
    console.error(error.message);
    return plain("Billing is not available.", 502);
  });
  response.writeHead(reply.status ?? 200, {
    "content-type": `${reply.type}; charset=utf-8`,
    "content-security-policy": POLICY,
    "cache-control": "no-store",
  });
  response.end(reply.body);
}

/** A real host does this once, under Settings, Embedding. @param {string} origin */
async function allowFraming(origin) {
  const { embed_origins } = await tallyhouse("GET", "/settings");
  if (embed_origins.includes(origin)) return;
  await tallyhouse("PATCH", "/settings", { embed_origins: [...embed_origins, origin] });
}

/** @param {string} message @returns {never} */
function quit(message) {
  console.error(message);
  process.exit(1);
}

// Anyone who can open this example gets a writable token, so it takes no live key.
if (!TALLYHOUSE_KEY.startsWith("sk_sandbox_")) quit(USAGE);

const server = createServer(respond).listen(Number(PORT), "127.0.0.1");
await once(server, "listening").catch((error) => quit(`${error.message}\nSet PORT to a free port, or to 0 for any.`));
const origin = `http://localhost:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
await allowFraming(origin).catch((error) => quit(`Cannot use Tallyhouse at ${TALLYHOUSE}: ${error.message}`));
console.log(`Staff:     ${origin}/\nCustomer:  ${origin}/portal`);
