import { gzipSync } from "node:zlib";
import { openShop } from "../support/billing.ts";
import { expectRows, expectValues } from "../support/content.ts";
import { button, combobox, dialog, fill, link, table } from "../support/controls.ts";
import { expect } from "../support/fixtures.ts";
import {
  answerNextTokenRequest,
  element,
  embedded,
  expectEvents,
  heading,
  newToken,
  openStaffPage,
  setProperties,
  test,
} from "../support/host.ts";
import { answering } from "../support/navigation.ts";
import { hold } from "../support/network.ts";

const ADA = { Name: "Ada Lovelace", Email: "ada@example.com" };
const NO_TOKEN = "did not provide an access token";

const hostButton = (page, name) => button(page.getByRole("navigation"), name);
const frameHeight = async (page) => (await page.locator("iframe").boundingBox()).height;
const hostScroll = (page) => page.evaluate(() => scrollY);

async function expectFailure(page, code, words) {
  await expect(element(page).getByRole("alert")).toContainText(words);
  await expect(page.locator("iframe")).toHaveCount(0);
  await expect.poll(() => page.evaluate(() => window.emitted.at(-1))).toBe(`error ${code}`);
}

async function expectRecovery(page) {
  await button(element(page), "Try again").click();
  await expect(heading(embedded(page))).toHaveText("Customers");
  await expect(button(element(page), "Try again")).toBeHidden();
}

/** A form with Ada typed in, whose token has since expired. */
async function lapsedForm(page, server, api) {
  const token = await newToken(api, { expires_in: 8 });
  await answerNextTokenRequest(page, token);
  const frame = await openStaffPage(page, "/customers/new");
  await fill(frame, ADA);
  const headers = { authorization: `Bearer ${token}`, connection: "close" };
  const status = async () => (await fetch(`${server.url}/v1/customers`, { headers })).status;
  await expect.poll(status, { timeout: 20_000, intervals: [250] }).toBe(401);
  return frame;
}

/** Ada's page, stretched far beyond the window, with its first button halfway down. */
async function tallPage(page, api) {
  const frame = await openStaffPage(page, `/customers/${(await api.customer("Ada")).id}`);
  await frame.getByRole("main").evaluate((main) => main.style.setProperty("padding-block", "2000px"));
  await expect.poll(() => frameHeight(page)).toBeGreaterThan(4000);
  return frame;
}

/** Clicks with the mouse alone, since Playwright's own click may scroll the host. */
async function clickInPlace(page, control) {
  await control.hover();
  const before = await hostScroll(page);
  await page.mouse.down();
  await page.mouse.up();
  return before;
}

test("the script is under 5 kB compressed, and comes with its types", async ({ server }) => {
  const script = await fetch(`${server.url}/embed.js`);
  expect(script.headers.get("access-control-allow-origin")).toBe("*");
  expect(gzipSync(await script.text()).length).toBeLessThan(5000);
  expect(await (await fetch(`${server.url}/embed.d.ts`)).text()).toContain("interface TallyhouseConsole");
});

test("a page shows on another site, with no sidebar, no cookie and no token in an address", async ({ page, api }) => {
  await api.customer("Ada");
  const addresses = [];
  page.on("request", (request) => addresses.push(request.url()));
  const frame = await openStaffPage(page);
  await expectRows(table(frame, "Customers"), [{ Name: "Ada" }]);
  await expect(frame.getByRole("navigation", { name: "Sections" })).toHaveCount(0);
  expect(addresses.filter((address) => /\bet_/.test(address))).toEqual([]);
  const cookiesKept = await frame.evaluate(() => {
    // biome-ignore lint/suspicious/noDocumentCookie: it shows that this browser blocks them.
    document.cookie = "probe=1; SameSite=None; Secure";
    return document.cookie;
  });
  expect(cookiesKept).toBe("");
  expect(await page.context().cookies()).toEqual([]);
});

test("the user and the host both navigate, and the host's history is left alone", async ({ page, api }) => {
  const { id } = await api.customer("Ada");
  const frame = await openStaffPage(page);
  const place = () => page.evaluate(() => [history.length, location.href]);
  const before = await place();
  await link(frame, "Ada").click();
  await expect(heading(frame)).toHaveText("Ada");
  await expect(element(page)).toHaveJSProperty("page", `/customers/${id}`);

  await element(page).evaluate((element) => element.setAttribute("page", "/customers"));
  await expect(heading(frame)).toHaveText("Customers");
  await hostButton(page, "Invoices").click();
  await expect(heading(frame)).toHaveText("Invoices");
  await element(page).evaluate((element) => element.reload());
  await expectEvents(page, ["ready", `navigate /customers/${id}`, "ready"]);
  await expect(heading(frame)).toHaveText("Invoices");
  expect(await place()).toEqual(before);
});

test("a host that changes the page asks before typing is lost, and hears if the user stays", async ({ page }) => {
  const frame = await openStaffPage(page, "/customers/new");
  await fill(frame, ADA);
  await answering(page, "dismiss", () => hostButton(page, "Invoices").click());
  await expectEvents(page, ["ready", "navigate /customers/new"]);
  await expect(element(page)).toHaveJSProperty("page", "/customers/new");
  await expectValues(frame, ADA);
  await answering(page, "accept", () => hostButton(page, "Invoices").click());
  await expect(heading(frame)).toHaveText("Invoices");
});

test("a host that writes each navigation back causes no loop", async ({ page, api }) => {
  const { id } = await api.customer("Ada");
  const frame = await openStaffPage(page, `/customers/${id}`);
  await element(page).evaluate((element) =>
    element.addEventListener("navigate", ({ detail }) => element.setAttribute("page", detail.page)),
  );
  await link(frame, "Edit").click();
  await fill(frame, { Name: "Ada King" });
  await button(frame, "Save changes").click();
  await expect(heading(frame)).toHaveText("Ada King");
  await expectEvents(page, ["ready", `navigate /customers/${id}/edit`, `navigate /customers/${id}`]);
});

test("properties that are set before the element is defined take effect", async ({ page, api }) => {
  const script = await hold(page, (url) => url.pathname === "/embed.js");
  await page.route("**/staff.js", (route) => route.fulfill({ contentType: "text/javascript", body: "" }));
  await page.goto("/", { waitUntil: "commit" });
  await script.arrived;
  await element(page).evaluate(
    (element, token) => {
      Object.assign(element, { fetchToken: () => token, page: "/customers/new", appearance: { theme: "dark" } });
    },
    await newToken(api),
  );
  await script.release();
  await expect(button(embedded(page), "Create customer")).toBeVisible();
  await expect(embedded(page)).toHaveCSS("color-scheme", "dark");
});

test("the frame grows and shrinks with its page", async ({ page }) => {
  const frame = await openStaffPage(page);
  const overflow = () => frame.evaluate((root) => root.scrollHeight - innerHeight);
  await expect.poll(overflow).toBe(0);
  const short = await frameHeight(page);
  await setProperties(page, { page: "/customers/new" });
  await expect.poll(() => frameHeight(page)).toBeGreaterThan(short + 300);
  await expect.poll(overflow).toBe(0);
  await hostButton(page, "Customers").click();
  await expect.poll(() => frameHeight(page)).toBe(short);
});

test("a dialog and a toast in a tall frame are in view, and the host stays put", async ({ page, api }) => {
  const frame = await tallPage(page, api);
  const before = await clickInPlace(page, button(frame, "Add contact"));
  const form = frame.getByRole("dialog");
  await expect(form).toBeInViewport({ ratio: 0.99 });
  expect(await hostScroll(page)).toBe(before);

  await page.evaluate(() => scrollBy(0, -900));
  await expect(form).toBeInViewport({ ratio: 0.99 });
  await fill(form, { Email: "cb@example.com" });
  await button(form, "Save contact").click();
  await expect(frame.locator(".toast")).toBeInViewport({ ratio: 0.99 });
});

test("a dialog stays in view inside a scrolling container", async ({ page, api }) => {
  const frame = await tallPage(page, api);
  const container = page.getByRole("main");
  await container.evaluate((main) => Object.assign(main.style, { height: "400px", overflow: "auto" }));
  await button(frame, "Delete").click();
  await expect(dialog(frame, "Delete Ada?")).toBeInViewport({ ratio: 0.99 });
  await container.evaluate((main) => main.scrollBy(0, 900));
  await expect(dialog(frame, "Delete Ada?")).toBeInViewport({ ratio: 0.99 });
});

test("both ends of a dialog that is taller than the window can be reached", async ({ page, api }) => {
  await page.setViewportSize({ width: 1280, height: 300 });
  const frame = await tallPage(page, api);
  await button(frame, "Add contact").click();
  const [top, bottom] = [frame.getByRole("dialog").getByRole("heading"), button(frame, "Save contact")];
  await expect(top).toBeInViewport();
  await page.evaluate(() => scrollBy(0, 600));
  await expect(bottom).toBeInViewport();
  await page.evaluate(() => scrollBy(0, -600));
  await expect(top).toBeInViewport();
});

test("a short frame grows to hold a dialog", async ({ page, api }) => {
  const frame = await openStaffPage(page, `/customers/${(await api.customer("Ada")).id}`);
  await frame.getByRole("main").evaluate((main) => Object.assign(main.style, { height: "120px", overflow: "auto" }));
  await expect.poll(() => frameHeight(page)).toBeLessThan(200);
  await button(frame, "Add contact").click();
  await expect(frame.getByRole("dialog")).toBeInViewport({ ratio: 0.99 });
  await button(frame.getByRole("dialog"), "Cancel").click();
  await expect.poll(() => frameHeight(page)).toBeLessThan(200);
});

test("a short frame grows to hold a picker's list", async ({ page, api }) => {
  for (let number = 1; number <= 10; number++) await api.customer(`Ada ${number}`);
  const frame = await openStaffPage(page, "/invoices?status=paid");
  await combobox(frame, "Customer or account").fill("Ada");
  await expect(frame.getByRole("listbox").getByRole("option").nth(4)).toBeVisible();
  await expect(frame.getByRole("listbox")).toBeInViewport({ ratio: 0.99 });
});

test("theme and appearance change in place, and the host's styles stay out", async ({ page }) => {
  const frame = await openStaffPage(page, "/customers/new");
  const [body, submit] = [frame.locator("body"), button(frame, "Create customer")];
  await fill(frame, ADA);
  await expect(body).toHaveCSS("background-color", "rgb(255, 255, 255)");
  await page.getByRole("switch", { name: "Dark theme" }).check();
  await expect(body).toHaveCSS("background-color", "rgb(26, 26, 39)");

  const appearance = { accent: "#ffcc00", font: "Georgia", radius: "0px", background: "no colour", padding: "9px" };
  await setProperties(page, { appearance });
  await expect(submit).toHaveCSS("background-color", "rgb(255, 204, 0)");
  await expect(submit).toHaveCSS("color", "lch(0 0 0)");
  await expect(submit).toHaveCSS("border-radius", "0px");
  await expect(body).toHaveCSS("font-family", "Georgia");
  await expect(body).toHaveCSS("background-color", "rgb(20, 24, 27)");

  await page.evaluate(() => document.styleSheets[0].insertRule("iframe, div { display: none }"));
  await page.evaluate(() => document.styleSheets[0].insertRule("div.back-office { display: grid }"));
  await expect(page.locator("iframe")).toBeVisible();
  await expectValues(frame, ADA);
});

test("a token that expires in the middle of a form is renewed unnoticed", async ({ page, server, api }) => {
  const frame = await lapsedForm(page, server, api);
  await button(frame, "Create customer").click();
  await expect(heading(frame)).toHaveText(ADA.Name);
  const customers = await api.list("/customers");
  expect(customers).toHaveLength(1);
  await expectEvents(page, ["ready", `navigate /customers/${customers[0].id}`]);
});

test("a renewal that fails, or is for the other mode, loses no typing", async ({ page, server, api, liveApi }) => {
  const frame = await lapsedForm(page, server, api);
  await answerNextTokenRequest(page, "Down for maintenance", 503);
  await button(frame, "Create customer").click();
  await expectEvents(page, ["ready", "error missing_token"]);
  await expect(frame.getByRole("alert")).toBeVisible();

  await answerNextTokenRequest(page, await newToken(liveApi));
  await button(frame, "Create customer").click();
  await expectEvents(page, ["ready", "error missing_token", "error token_refused"]);
  await expect(frame.locator("[aria-busy=true]")).toHaveCount(0);
  await expectValues(frame, ADA);

  await button(frame, "Create customer").click();
  await expect(heading(frame)).toHaveText(ADA.Name);
  expect(await api.list("/customers")).toHaveLength(1);
  expect(await liveApi.list("/customers")).toEqual([]);
});

test("an origin that is not allowed is named, and works once it is", async ({ page, api, hostUrl }) => {
  await api.settings({ embed_origins: ["https://elsewhere.example"] });
  await page.goto("/");
  await expectFailure(page, "wrong_origin", hostUrl);
  await api.settings({ embed_origins: [hostUrl] });
  await expectRecovery(page);
});

for (const [what, body, status] of [
  ["fails", "Down for maintenance", 503],
  ["gives rubbish", "<html>Sign in</html>", 200],
]) {
  test(`a backend that ${what} gives a message and a retry`, async ({ page }) => {
    await answerNextTokenRequest(page, body, status);
    await page.goto("/");
    await expectFailure(page, "missing_token", NO_TOKEN);
    await expectRecovery(page);
  });
}

test("a fetchToken that is never set, or never answers, gives a message", async ({ page, api }) => {
  await page.clock.install();
  await page.route("**/staff.js", (route) => route.fulfill({ contentType: "text/javascript", body: "" }));
  await page.goto("/");
  await page.clock.fastForward(6_000);
  await expectFailure(page, "missing_token", NO_TOKEN);

  await element(page).evaluate((element) => {
    element.fetchToken = () => new Promise(() => {});
  });
  await expect(element(page).getByRole("status")).toHaveText("Loading…");
  await page.clock.fastForward(21_000);
  await expectFailure(page, "missing_token", NO_TOKEN);

  await element(page).evaluate(
    (element, token) => void Object.assign(element, { fetchToken: () => token }),
    await newToken(api),
  );
  await expectRecovery(page);
});

test("a token that the server refuses gives a message and a retry", async ({ page, api }) => {
  const wrong = (await newToken(api)).replace(/.$/, (last) => (last === "0" ? "1" : "0"));
  await page.route("**/api/staff-token", (route) => route.fulfill({ body: wrong }));
  await page.goto("/");
  await expectFailure(page, "token_refused", /\w+ \w+/);
  await page.unroute("**/api/staff-token");
  await expectRecovery(page);
});

test("a server that cannot be reached gives a message and a retry", async ({ page, server, api }) => {
  await openStaffPage(page);
  await answerNextTokenRequest(page, await newToken(api));
  await server.whileStopped(async () => {
    await element(page).evaluate((element) => element.reload());
    await expectFailure(page, "unreachable", "cannot be reached");
  });
  await expectRecovery(page);
});

test("a frame that never answers gives a message and a retry", async ({ page }) => {
  await page.clock.install();
  await page.route(/\/embed\/\w+\?/, (route) => route.fulfill({ status: 502, body: "Bad gateway" }), { times: 1 });
  await page.goto("/");
  await expect(embedded(page)).toHaveText("Bad gateway");
  await page.clock.fastForward(21_000);
  await expectFailure(page, "unreachable", "cannot be reached");
  await expectRecovery(page);
});

test("a message from any other window is ignored, on both sides", async ({ page, api }) => {
  await api.customer();
  await page.goto("/portal");
  await expectEvents(page, ["ready", "ready"]);
  const [usage, invoices] = [embedded(page, "Your usage"), embedded(page, "Your invoices")];
  const failed = { type: "failed", code: "unreachable", message: "Forged" };
  const move = { type: "page", page: "/credits" };

  // Each side gets the right origin from the wrong window, the reverse, and a message from itself.
  await page.evaluate((data) => {
    const frame = document.querySelector("tallyhouse-console").shadowRoot.querySelector("iframe");
    dispatchEvent(new MessageEvent("message", { data, origin: new URL(frame.src).origin, source: window }));
    dispatchEvent(
      new MessageEvent("message", { data, origin: "https://elsewhere.example", source: frame.contentWindow }),
    );
    postMessage(data, "*");
  }, failed);
  await invoices.evaluate((_, move) => {
    const host = new URLSearchParams(location.search).get("origin");
    dispatchEvent(new MessageEvent("message", { data: move, origin: host, source: window }));
    dispatchEvent(new MessageEvent("message", { data: move, origin: "https://elsewhere.example", source: parent }));
    postMessage(move, "*");
  }, move);

  // A real message, sent after them, has arrived.
  await page.getByRole("switch", { name: "Dark theme" }).check();
  await expect(invoices).toHaveCSS("color-scheme", "dark");
  await expect(heading(usage)).toHaveText("Usage");
  await expect(heading(invoices)).toHaveText("Invoices");
  await expectEvents(page, ["ready", "ready"]);
});

test("two elements on a page go their own ways", async ({ page, api }) => {
  await api.customer();
  await page.goto("/portal");
  await expectEvents(page, ["ready", "ready"]);
  await hostButton(page, "Credits").click();
  await expect(heading(embedded(page, "Your invoices"))).toHaveText("Credits");
  await expect(heading(embedded(page, "Your usage"))).toHaveText("Usage");
  await hostButton(page, "Reports").click();
  await expect(heading(embedded(page, "Your usage"))).toHaveText("Reports");
  await expect(heading(embedded(page, "Your invoices"))).toHaveText("Credits");
});

test("an element that is removed leaves no listener, and works when it is put back", async ({ page }) => {
  const frame = await openStaffPage(page, "/invoices");
  const devtools = await page.context().newCDPSession(page);
  const messageListeners = async () => {
    const expression = "getEventListeners(window).message?.length ?? 0";
    return (await devtools.send("Runtime.evaluate", { expression, includeCommandLineAPI: true })).result.value;
  };
  const listening = await messageListeners();
  const billing = await element(page).elementHandle();
  await billing.evaluate((billing) => billing.remove());
  expect(await messageListeners()).toBe(listening - 1);
  expect(page.frames()).toHaveLength(1);

  await billing.evaluate((billing) => {
    for (let times = 0; times < 3; times++) document.querySelector("main").append(billing);
  });
  await expectEvents(page, ["ready", "ready"]);
  await expect(heading(frame)).toHaveText("Invoices");
  expect(await messageListeners()).toBe(listening);
});

test("an end customer with no records gets no advice that is meant for the merchant", async ({ page, api }) => {
  await api.customer();
  await page.goto("/portal");
  for (const [label, nothing] of Object.entries({ "Your usage": "No usage yet", "Your invoices": "No invoices yet" })) {
    await expect(embedded(page, label).locator(".empty")).toHaveText(`${nothing}There is nothing to show here so far.`);
  }
});

test("an end customer sees only their own records, and can change nothing", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  const [grace, product] = [{ customer: (await api.customer("Grace")).id }, await api.product()];
  await api.credit(grace, product, 5);
  await api.event(grace, meter, 2000);
  const others = await api.invoice(grace);
  await api.clock("2072-01-16T09:00:00Z");
  await api.credit(ada, product, 5);
  await api.event(ada, meter, 1000);
  await api.invoice(ada);

  await page.goto("/portal");
  await expect(page.getByText("Signed in as Ada")).toBeVisible();
  const [usage, payments] = [embedded(page, "Your usage"), embedded(page, "Your invoices")];
  const expectConfined = async (frame) => {
    await expect(frame.locator("[aria-busy=true]")).toHaveCount(0);
    await expect(frame).not.toContainText("Grace");
    const paths = await frame.getByRole("link").evaluateAll((links) => links.map((link) => link.pathname));
    expect(
      paths.filter((path) => !/^\/(usage|credits|invoices|reports|v1)\b/.test(path) || /\/(new|edit)$/.test(path)),
    ).toEqual([]);
    await expect(
      frame.getByRole("button", { name: /^(Record|Issue|Void|Correct|Apply|Charge|Delete|Add)\b/ }),
    ).toHaveCount(0);
  };
  const expectOneRecord = async (frame, name) => {
    await expect(heading(frame)).toHaveText(name);
    await expectRows(frame.getByRole("table"), [{}]);
    await expect(frame.getByRole("table")).not.toContainText("Customer or account");
    await expectConfined(frame);
    await frame.getByRole("table").getByRole("link").first().click();
    await expect(frame.getByRole("navigation", { name: "Breadcrumb" })).toBeVisible();
    await expectConfined(frame);
  };
  await expectOneRecord(usage, "Usage");
  await expectOneRecord(payments, "Invoices");
  await hostButton(page, "Credits").click();
  await expectOneRecord(payments, "Credits");
  await hostButton(page, "Reports").click();
  await expect(heading(usage)).toHaveText("Reports");
  await expectConfined(usage);

  const answer = page.waitForResponse(`**/v1/invoices/${others.id}*`);
  await element(page)
    .last()
    .evaluate((element, id) => element.setAttribute("page", `/invoices/${id}`), others.id);
  expect((await answer).status()).toBe(404);
  await expectConfined(payments);
});
