import { fact, text } from "../support/content.ts";
import { button, field, fill, link, select, unfold } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { goToSection } from "../support/navigation.ts";
import { expectRefused } from "../support/network.ts";

test("settings are saved, and can be changed and saved again", async ({ page, api }) => {
  await page.goto("/settings");
  await fill(page, { "Business name": "Acme Maps", "Billing threshold": "$250", City: "Oslo" });
  await select(page, "Time zone", "Europe/Oslo");
  await button(page, "Save settings").click();
  await expect(page.getByRole("banner")).toContainText("Acme Maps");
  expect(await api.get("/settings")).toMatchObject({
    time_zone: "Europe/Oslo",
    threshold_amount_cents: 25_000,
    address: { city: "Oslo" },
  });

  await fill(page, { "Business name": "Acme Routes" });
  await button(page, "Save settings").click();
  await expect(page.getByRole("banner")).toContainText("Acme Routes");
});

test("yen have no decimals, and a product fixes the currency", async ({ page, api }) => {
  await page.goto("/settings");
  await select(page, "Currency", "JPY – Japanese Yen");
  await button(page, "Save settings").click();
  await expect(text(page, "Settings saved")).toBeVisible();

  await goToSection(page, "Products");
  await link(page, "New product").click();
  await fill(page, { Name: "Pro", Price: "29.99" });
  await select(page, "Billing interval", "Monthly");
  await expectRefused(page, "Create product", [field(page, "Price"), "JPY amounts have no decimals."]);
  await fill(page, { Price: "¥3,000" });
  await button(page, "Create product").click();
  await expect(fact(page, "Price")).toHaveText("¥3,000 / month");
  expect(await api.list("/products")).toMatchObject([{ default_price: 3000 }]);

  await goToSection(page, "Settings");
  await expect(field(page, "Currency")).toBeDisabled();
});

test("a threshold that is saved together with a new currency is in that currency", async ({ page, api }) => {
  await page.goto("/settings");
  await select(page, "Currency", "JPY – Japanese Yen");
  await fill(page, { "Billing threshold": "10000" });
  await button(page, "Save settings").click();
  await expect(text(page, "Settings saved")).toBeVisible();
  expect(await api.get("/settings")).toMatchObject({ threshold_amount_cents: 10_000 });
  await page.reload();
  await expect(field(page, "Billing threshold")).toHaveValue("10000");
});

test("unknown parameters are refused once that is asked for, and the console goes on working", async ({
  page,
  api,
}) => {
  const [{ id }, product] = [await api.customer(), await api.product()];
  const subscribe = () => api.send("POST", "/subscriptions", { customer: id, product: product.id, quantity: 5 });
  await page.goto("/settings");
  await unfold(page, "API");
  await field(page, "Refuse unknown parameters").check();
  await button(page, "Save settings").click();
  await expect(text(page, "Settings saved")).toBeVisible();
  await expect(subscribe()).rejects.toThrow(/422.*quantity/);

  await page.reload();
  await field(page, "Refuse unknown parameters").uncheck();
  await button(page, "Save settings").click();
  await expect(text(page, "Settings saved")).toBeVisible();
  expect(await subscribe()).toMatchObject({ status: "active" });
});

test("the Embedding tab saves origins, and has a snippet for this server", async ({ page, api, server }) => {
  const origins = field(page, "Origins that may embed the console");
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto("/settings?tab=embedding");
  await origins.fill("not an origin");
  await expectRefused(page, "Save origins");
  await expect(origins).toHaveAttribute("aria-invalid", "true");
  await origins.fill("https://app.example.com, https://admin.example.com");
  await button(page, "Save origins").click();
  await expect(text(page, "Origins saved")).toBeVisible();
  expect((await api.get("/settings")).embed_origins).toEqual(["https://app.example.com", "https://admin.example.com"]);

  await button(page, "Copy snippet").click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toContain(`src="${server.url}/embed.js"`);

  await button(page, "Copy request").click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toContain('"drafts": false');

  await origins.clear();
  await button(page, "Save origins").click();
  await expect.poll(() => api.get("/settings")).toMatchObject({ embed_origins: [] });
});
