import { Api } from "../support/api.ts";
import { expectRows, title } from "../support/content.ts";
import { button, fill, link, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectAddress, goLive, goToSection, settled } from "../support/navigation.ts";
import { signIn, startSession } from "../support/session.ts";

const expectMode = (page, name) => expect(button(page, name)).toHaveAttribute("aria-pressed", "true");

test("a tab stays in its mode when another tab switches", async ({ page, context, api, liveApi }) => {
  await page.goto("/customers/new");
  await fill(page, { Name: "Pretend", Email: "pretend@example.com" });
  const other = await context.newPage();
  await other.goto("/customers");
  await button(other, "Live").click();
  await expect(button(other, "Live")).toHaveAttribute("aria-pressed", "true");
  await button(page, "Create customer").click();
  await expect(title(page)).toHaveText("Pretend");
  expect(await api.list("/customers")).toHaveLength(1);
  expect(await liveApi.list("/customers")).toEqual([]);
});

test("a tab saves into its own merchant after another tab signs in to a second", async ({
  page,
  context,
  server,
  merchant,
  api,
}) => {
  const second = await server.createMerchant();
  await page.goto("/customers/new");
  await fill(page, { Name: "Ada", Email: "ada@example.com" });
  const other = await context.newPage();
  await other.goto(`/customers?merchant=${second.slug}`);
  await signIn(other, second);
  await expectAddress(other, "/customers", second);

  await button(page, "Create customer").click();
  await expect(title(page)).toHaveText("Ada");
  expect(await api.list("/customers")).toHaveLength(1);
  expect(await new Api(server.url, second.sandboxKey).list("/customers")).toEqual([]);
  for (const [tab, { email }] of [
    [page, merchant],
    [other, second],
  ] as const) {
    await tab.reload();
    await expect(tab.getByRole("banner")).toContainText(email);
  }
});

test("a tab whose merchant was signed out of asks to sign in, and saves nothing elsewhere", async ({
  page,
  context,
  server,
  merchant,
  api,
}) => {
  const second = await server.createMerchant();
  await page.goto("/customers/new");
  await fill(page, { Name: "Ada", Email: "ada@example.com" });
  const other = await context.newPage();
  await other.goto("/customers");
  await button(other, "Sign out").click();
  await signIn(other, second);

  await button(page, "Create customer").click();
  await fill(page.getByRole("dialog"), { Password: merchant.password });
  await button(page, "Sign in").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await button(page, "Create customer").click();
  await expect(title(page)).toHaveText("Ada");
  expect(await api.list("/customers")).toHaveLength(1);
  expect(await new Api(server.url, second.sandboxKey).list("/customers")).toEqual([]);
});

test("signing out in one tab signs out of every merchant", async ({ page, context, server, merchant }) => {
  await startSession(context, server.url, await server.createMerchant());
  await page.goto("/customers");
  await button(page, "Sign out").click();
  await expect(title(page)).toHaveText("Sign in");
  await page.goto(`/customers?merchant=${merchant.slug}`);
  await expect(title(page)).toHaveText("Sign in");
});

test("a sandbox tab reloads as the sandbox after another tab goes live", async ({ page, context, api }) => {
  const { id } = await api.customer("Pretend");
  await page.goto(`/customers/${id}`);
  await settled(page);
  await goLive(await context.newPage(), "/customers");
  await page.reload();
  await expect(title(page)).toHaveText("Pretend");
  // Typed by hand, with no mode in it.
  await page.goto("/customers");
  await expectRows(table(page, "Customers"), [{ Name: "Pretend" }]);
});

test("a link carries its mode and merchant into a new tab", async ({ page, context, server, merchant, api }) => {
  const { id } = await api.customer("Pretend");
  await page.goto("/customers");
  const address = await link(page, "Pretend").getAttribute("href");
  await goLive(page, "/customers");
  await startSession(context, server.url, await server.createMerchant());
  const other = await context.newPage();
  await other.goto(address);
  await expect(title(other)).toHaveText("Pretend");
  await expectAddress(other, `/customers/${id}`, merchant);
  await goToSection(page, "Products");
  await expectAddress(page, "/products", merchant, "live");
});

test("a sandbox link opens in the sandbox after signing in, though live mode was used last", async ({
  page,
  context,
  merchant,
  api,
}) => {
  await page.goto(`/customers/${(await api.customer("Pretend")).id}`);
  await settled(page);
  const address = page.url();
  await goLive(page, "/customers");
  await button(page, "Sign out").click();
  await expect(title(page)).toHaveText("Sign in");
  const other = await context.newPage();
  await other.goto(address);
  await signIn(other, merchant);
  await expect(title(other)).toHaveText("Pretend");
});

test("the back button returns to the mode that a page was in", async ({ page, api }) => {
  await page.goto(`/customers/${(await api.customer("Pretend")).id}`);
  await button(page, "Live").click();
  await expectMode(page, "Live");
  await page.goBack();
  await expect(title(page)).toHaveText("Pretend");
  await expectMode(page, "Sandbox");
  await page.goForward();
  await expectMode(page, "Live");
});

test("every link in the console names the tab's mode and merchant", async ({ page, merchant, api }) => {
  const { id } = await api.customer();
  await api.subscription({ customer: id }, await api.product());
  for (const path of ["/overview", `/customers/${id}`, "/invoices", "/reports", "/settings", "/nowhere"]) {
    await page.goto(path);
    await settled(page);
    const bare = `a[href^="/"]:not([href$="mode=sandbox&merchant=${merchant.slug}"])`;
    await expect(page.locator(bare), path).toHaveText([]);
  }
});
