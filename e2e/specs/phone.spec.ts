import { openShop } from "../support/billing.ts";
import { button, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { goToSection, settled } from "../support/navigation.ts";

test.use({ viewport: { width: 375, height: 700 } });

test("the sections are behind a menu that closes after a choice", async ({ page }) => {
  await page.goto("/customers");
  await button(page, "Menu").click();
  await goToSection(page, "Products");
  await expect(page.getByRole("navigation", { name: "Sections" })).toBeHidden();
});

test("a long name does not widen the page", async ({ page, api }) => {
  const name = "W".repeat(120);
  const [customer, product] = [await api.customer(name), await api.product(name)];
  await api.meter(name);
  for (const path of [`/customers/${customer.id}`, `/products/${product.id}/phases`, "/reports"]) {
    await page.goto(path);
    await settled(page);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBeLessThanOrEqual(375);
  }
});

test("a report's totals are read without scrolling sideways", async ({ page, api }) => {
  await api.event({ customer: (await api.customer()).id }, await api.meter("Geocoding requests"), 2_195_788);
  await page.goto("/reports");
  const total = table(page, "Usage by meter").getByRole("cell", { name: "2,195,788" });
  await expect(total).toBeVisible();
  const { x, width } = await total.boundingBox();
  expect(x + width).toBeLessThanOrEqual(375);
});

test("a list of usage shows each event's time", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 5);
  await page.goto("/usage");
  await expect(table(page, "Events").getByRole("cell", { name: "Jan 15, 2072, 09:00" })).toBeInViewport({ ratio: 1 });
});

test("what can be done to an invoice comes before it", async ({ page, api }) => {
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 500);
  await page.goto(`/invoices/${(await api.invoice(ada)).id}`);
  await expect(button(page, "Record payment")).toBeInViewport({ ratio: 1 });
  await expect(button(page, "Delete draft")).toBeHidden();
});
