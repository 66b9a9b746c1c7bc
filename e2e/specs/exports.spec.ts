import { submitDialog } from "../support/billing.ts";
import { expectRows, status } from "../support/content.ts";
import { button, region, table } from "../support/controls.ts";
import { download, downloadLines, dropFile } from "../support/files.ts";
import { demoTest, expect, test } from "../support/fixtures.ts";

test("an export has the rows that the list's filters leave", async ({ page, api }) => {
  for (const name of ["Ada Lovelace", "=Ada()", "Grace Hopper"]) await api.customer(name);
  await page.goto("/customers");
  expect(await downloadLines(page)).toHaveLength(4);
  await page.getByLabel("Search by name, email or phone").fill("Ada");
  await expectRows(table(page, "Customers"), [{}, {}]);
  const rows = (await downloadLines(page)).slice(1);
  expect(rows).toHaveLength(2);
  expect(rows.join()).toContain("Ada Lovelace");
  expect(rows.join()).toContain("'=Ada()");
});

demoTest("an export of invoices keeps to the status tab", async ({ page }) => {
  await page.goto("/invoices?status=overdue");
  const rows = (await downloadLines(page)).slice(1);
  await expectRows(
    table(page, "Invoices"),
    rows.map(() => ({ Status: "Overdue" })),
  );
  expect(rows).not.toEqual([]);
});

demoTest("every list exports as a CSV file that Excel reads as UTF-8", async ({ page }) => {
  const lists = ["customers", "accounts", "subscriptions", "invoices", "products", "meters", "usage", "credits"];
  const tabs = ["tax", "mail", "history", "activity", "team", "keys"].map((tab) => `settings?tab=${tab}`);
  for (const path of [...lists, ...tabs, "reports?range=7d"]) {
    await page.goto(`/${path}`);
    const { name, bytes } = await download(page, "Export");
    expect(name, path).toMatch(/\.csv$/);
    expect(bytes.toString(), path).toMatch(/^\uFEFF.+\r\n.+/);
  }
});

demoTest("a credit exports what drew on it", async ({ page }) => {
  await page.goto("/credits");
  await table(page, "Credits").getByRole("row").nth(1).getByRole("link").first().click();
  await expect(page.getByRole("heading", { name: "What drew on it" })).toBeVisible();
  const [header, first] = await downloadLines(page);
  expect(header).toContain("created,cause,amount");
  expect(first).toMatch(/Z,\w+,\d/);
});

test("the list of imports is exported", async ({ page }) => {
  await page.goto("/imports/new");
  await dropFile(page, "people.csv", "name,email\nAda,ada@example.com");
  await button(page, "Start import").click();
  await expect(status(page)).toHaveText("Done");
  await page.goto("/imports");
  expect((await downloadLines(page)).slice(1)).toEqual([expect.stringContaining("people.csv")]);
});

test("a customer exports its balance entries", async ({ page, api }) => {
  await page.goto(`/customers/${(await api.customer()).id}`);
  await submitDialog(page, "Adjust balance", { Amount: "5", Reason: "Goodwill" }, "Save adjustment");
  await expect(region(page, "Balances")).toContainText("Goodwill");
  expect((await downloadLines(page)).slice(1)).toEqual([expect.stringContaining("Goodwill")]);
});
