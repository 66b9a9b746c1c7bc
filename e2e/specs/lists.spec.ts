import { text, title } from "../support/content.ts";
import { button, combobox, link, select, slowDoubleClick, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectAddress, goToSection, settled } from "../support/navigation.ts";
import { hold } from "../support/network.ts";

const LISTS = [
  ["Customers", "Add your first customer", "/customers/new"],
  ["Accounts", "Add your first account", "/accounts/new"],
  ["Products", "Add your first product", "/products/new"],
  ["Meters", "Add your first meter", "/meters/new"],
  ["Usage", "Record your first event", "/usage/new"],
  ["Credits", "Issue your first credit", "/credits/new"],
  ["Subscriptions", "Start your first subscription", "/subscriptions/new"],
  ["Invoices", "Invoice some usage", "/invoices/new"],
  ["Reports", "Add your first meter", "/meters/new"],
];

test("every empty list offers the next step", async ({ page, merchant }) => {
  await page.goto("/customers");
  for (const [section, nextStep, path] of LISTS) {
    await goToSection(page, section);
    await link(page, nextStep).click();
    await expectAddress(page, path, merchant);
  }
});

test("every list that fails says so, and loads on a retry", async ({ page, server }) => {
  await page.goto("/settings");
  await settled(page);
  for (const [section, nextStep] of LISTS) {
    await server.whileStopped(async () => {
      await goToSection(page, section);
      await expect(page.getByRole("alert")).toContainText("The server cannot be reached");
    });
    await button(page, "Try again").click();
    await expect(link(page, nextStep)).toBeVisible();
  }
});

test("a list says that it is loading", async ({ page }) => {
  const held = await hold(page, (url) => url.pathname === "/v1/products");
  await page.goto("/products");
  await held.arrived;
  await expect(page.getByRole("main").getByRole("status")).toHaveText("Loading");
  await held.release();
  await expect(text(page, "No products yet")).toBeVisible();
});

for (const [section, kind] of [
  ["Customers", "customer"],
  ["Accounts", "account"],
]) {
  test(`search, filter and page of ${kind}s survive reload and back`, async ({ page, api }) => {
    await api.send("POST", `/${kind}s/${(await api[kind]("R&D 100% Ltd")).id}/block`);
    await Promise.all(Array.from({ length: 21 }, (_, at) => api[kind](`Client ${at}`)));
    const rows = table(page, section).getByRole("link");
    await page.goto(`/${kind}s`);
    await expect(rows).toHaveCount(20);
    await expect(button(page, "Previous")).toBeDisabled();
    await button(page, "Next").click();
    await expect(rows).toHaveCount(2);
    await page.reload();
    await expect(rows).toHaveCount(2);

    await page.getByRole("searchbox").fill("r&d 100%");
    await expect(rows).toHaveText(["R&D 100% Ltd"]);
    await page.reload();
    await rows.click();
    await expect(title(page)).toHaveText("R&D 100% Ltd");
    await page.goBack();
    await expect(page.getByRole("searchbox")).toHaveValue("r&d 100%");

    await select(page, "Status", "Active");
    await expect(text(page, "Nothing matches")).toBeVisible();
    await page.goBack();
    await expect(combobox(page, "Status")).toHaveValue("");
    await expect(rows).toHaveText(["R&D 100% Ltd"]);
    await page.goForward();
    await link(page, "Clear filters").click();
    await expect(rows).toHaveCount(20);
    await expect(page.getByRole("searchbox")).toHaveValue("");
  });
}

test("a pager takes both clicks of a double click", async ({ page, api }) => {
  await Promise.all(Array.from({ length: 41 }, (_, at) => api.customer(`Client ${at}`)));
  await page.goto("/customers");
  await slowDoubleClick(button(page, "Next"), async () => {
    await expect(button(page, "Previous")).toBeEnabled();
    await settled(page);
  });
  await expect(table(page, "Customers").getByRole("link")).toHaveCount(1);
});

test("an unknown address and an unknown record each say what is wrong", async ({ page }) => {
  await page.goto("/nowhere");
  await expect(title(page)).toHaveText("Page not found");
  await link(page, "Go to the start").click();
  await expect(title(page)).toHaveText("Overview");
  await page.goto("/customers/nobody");
  await expect(page.getByRole("main")).toContainText("It may be in the other mode, or deleted.");
});
