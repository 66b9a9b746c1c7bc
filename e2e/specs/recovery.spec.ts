import { expectRows, title } from "../support/content.ts";
import { button, fill, link, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { goToSection, settled } from "../support/navigation.ts";
import { lapseSession, startSession } from "../support/session.ts";
import { expectUsable } from "../support/usable.ts";

const ASSETS = /\.(wasm|js|css)$/;

/** A page that is not watched for faults, because the test causes one. */
const faultyTest = test.extend({
  page: async ({ browser, server, merchant }, use) => {
    const context = await browser.newContext({ baseURL: server.url });
    await startSession(context, server.url, merchant);
    await use(await context.newPage());
    await context.close();
  },
});

faultyTest("a panic says so, and a reload recovers", async ({ page }) => {
  await page.goto("/customers");
  await settled(page);
  // Leptos unwraps the result of making an element.
  await page.evaluate(() => {
    const create = document.createElement.bind(document);
    document.createElement = () => {
      document.createElement = create;
      throw new Error("No element");
    };
    Node.prototype.cloneNode = function () {
      return document.createElement(this.nodeName);
    };
  });
  await link(page, "Products").click();
  await expect(page.getByRole("alert")).toContainText("The console has stopped");
  await link(page, "Reload this page").click();
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(title(page)).toHaveText("Products");
});

faultyTest("a console that fails to load says so, and a reload recovers", async ({ page }) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto("/customers");
  await expect(page.getByRole("status")).toContainText("The console could not be loaded.");
  await page.unrouteAll();
  await link(page, "reload the page").click();
  await expect(title(page)).toHaveText("Customers");
});

test("a tab outlives an upgrade that takes its files away and adds fields", async ({ page, server, api }) => {
  await page.goto("/customers/new");
  await fill(page, { Name: "Ada", Email: "ada@example.com" });
  await server.whileStopped(async () => {
    await page.route(ASSETS, (route) => route.fulfill({ status: 404 }));
    await page.route("**/v1/**", async (route) => {
      const response = await route.fetch({ maxRetries: 1 });
      await route.fulfill({ response, json: { added_later: [{ rate: 1.5 }], ...(await response.json()) } });
    });
  });
  await button(page, "Create customer").click();
  await expect(title(page)).toHaveText("Ada");
  await api.product();
  await goToSection(page, "Products");
  await expectRows(table(page, "Products"), [{ Name: "Pro" }]);
  await page.unrouteAll({ behavior: "ignoreErrors" });
});

test("an answer that an old tab cannot read asks for a reload", async ({ page, api }) => {
  const customer = await api.customer();
  await page.route(`**/v1/customers/${customer.id}`, (route) =>
    route.fulfill({ json: { ...customer, status: "added_later" } }),
  );
  await page.goto(`/customers/${customer.id}`);
  await expect(page.getByRole("alert")).toContainText("It may have been upgraded: reload the page.");
  await expect(title(page)).toHaveText("This page did not load");
});

test("the page is checked on each visit, and the wasm is compressed and kept for good", async ({ page }) => {
  const [wasm, html] = await Promise.all([page.waitForResponse("**/*.wasm"), page.goto("/customers")]);
  expect(html.headers()["cache-control"]).toBe("no-cache");
  expect(wasm.headers()).toMatchObject({
    "cache-control": expect.stringContaining("immutable"),
    "content-encoding": "br",
  });
});

test("an unknown record has a heading, and meets WCAG 2.2 AA", async ({ page }) => {
  await page.goto("/invoices/nothing");
  await expect(title(page)).toHaveText("Record not found");
  await expectUsable(page, 1);
});

test("signing in again meets WCAG 2.2 AA", async ({ page }) => {
  await page.goto("/customers/new");
  await fill(page, { Name: "Ada", Email: "ada@example.com" });
  await lapseSession(page);
  await button(page, "Create customer").click();
  await expect(page.getByRole("dialog")).toContainText("What you have typed is still here.");
  await expectUsable(page, 1);
});
