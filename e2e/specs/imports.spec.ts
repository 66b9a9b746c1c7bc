import { expectBlocked, expectFacts, expectRows, status, text, title } from "../support/content.ts";
import { button, combobox, link, region, select, table } from "../support/controls.ts";
import { downloadLines, dropFile } from "../support/files.ts";
import { expect, test } from "../support/fixtures.ts";
import { goToSection } from "../support/navigation.ts";
import { expectUsable } from "../support/usable.ts";

const MESSY = Buffer.from(
  [
    "Customers of Müller & Söhne",
    "",
    " E-mail address ;NAME;Zip;Country;Date of birth;Gossip;Shoe size",
    'zoe@example.com;Zoë Müller;01067;Germany;03/04/1990;"Pays late,\nbut pays";38',
    ";;;;;;",
    "not an email;Bob Broken;10115;Germany;05/06/1985;;44",
    "rene@example.com;René Côté;02134;United States;07/08/1979;;42",
  ].join("\r\n"),
  "latin1",
);

test("a messy file goes from drop to list", async ({ page, api }) => {
  await page.goto("/customers");
  await link(page, "Import").click();
  await dropFile(page, "kunden.csv", MESSY);
  await expect(region(page, "Questions")).toContainText("03/04/1990");
  await expectBlocked(page, "Start import", "Answer the questions above first.");
  await page.getByRole("radio", { name: "Day first" }).check();
  await expect(button(page, "Start import")).toBeEnabled();
  await expect(page.getByRole("radio", { name: "Day first" })).toBeChecked();
  await expect(text(page, "Left unused: Gossip, Shoe size.")).toBeVisible();
  await select(page, "Import Gossip as", "Description");
  await expect(text(page, "Left unused: Shoe size.")).toBeVisible();
  await expectRows(table(page, "Preview"), [
    { Row: "4", Outcome: "New", Name: "Zoë Müller", Description: "Pays late, but pays" },
    { Row: "6", Outcome: /^Fails Email: /, Name: "Bob Broken" },
    { Row: "7", Outcome: "New", Name: "René Côté" },
  ]);
  await button(page, "Check all rows first").click();
  await expectFacts(page, { "Would be created": "2", "Would fail": "1" });
  expect(await api.list("/customers")).toEqual([]);

  await button(page, "Start import").click();
  await expect(title(page)).toHaveText("kunden.csv");
  await expect(status(page)).toHaveText("Done, with failures");
  await expectFacts(page, { Created: "2", "Already there": "0", Failed: "1" });
  await expectRows(table(page, "Failed rows"), [{ Row: "6", Field: "Email" }]);
  expect((await downloadLines(page, "Download failed rows")).slice(1)).toEqual([expect.stringContaining("Bob Broken")]);

  await link(page, "View customers").click();
  await expectRows(table(page, "Customers"), [{ Name: "René Côté" }, { Name: "Zoë Müller" }]);
  expect((await api.list("/customers"))[1]).toMatchObject({
    date_of_birth: "1990-04-03",
    description: "Pays late,\nbut pays",
    billing_address: { postal_code: "01067", country: "DE" },
  });
  await goToSection(page, "Imports");
  await expectRows(table(page, "Imports"), [
    { Status: "Done, with failures", Created: "2" },
    { Status: "Only checked", Created: "0" },
  ]);
});

test("a preview and its outcome meet WCAG 2.2 AA, and fit a phone", async ({ page }) => {
  await page.goto("/imports/new");
  await dropFile(page, "kunden.csv", MESSY);
  await page.getByRole("radio", { name: "Month first" }).check();
  await button(page, "Check all rows first").click();
  await expect(table(page, "Failed rows")).toBeVisible();
  await expectUsable(page);
});

test("choosing a column leaves the focus on it", async ({ page }) => {
  await page.goto("/imports/new");
  await dropFile(page, "people.csv", "Name,Gossip\nAda,Counts well\n");
  await combobox(page, "Import Gossip as").focus();
  await select(page, "Import Gossip as", "Description");
  await expectRows(table(page, "Preview"), [{ Description: "Counts well" }]);
  await expect(combobox(page, "Import Gossip as")).toBeFocused();
});

test("a long import shows its progress", async ({ page }) => {
  const rows = Array.from({ length: 20_000 }, (_, at) => `Customer ${at},c${at}@example.com`);
  await page.goto("/imports/new");
  await dropFile(page, "many.csv", ["Name,Email", ...rows].join("\n"));
  await button(page, "Start import").click();
  await expect(page.getByRole("status").filter({ hasText: "of 20,000 rows so far" })).toBeVisible();
  await expect(status(page)).toHaveText("Done", { timeout: 60_000 });
  await expectFacts(page, { Created: "20,000" });
});

test("a file that is chosen again adds nothing", async ({ page, api }) => {
  const file = { name: "plans.csv", mimeType: "text/csv", buffer: Buffer.from("Name,Price\nPro,$29.99\n") };
  for (const [Outcome, Created] of [
    ["New", "1"],
    ["Already there", "0"],
  ]) {
    await page.goto("/products");
    await link(page, "Import").click();
    await page.getByLabel("Drop a file here").setInputFiles(file);
    await expectRows(table(page, "Preview"), [{ Outcome }]);
    await button(page, "Start import").click();
    await expect(status(page)).toHaveText("Done");
    await expectFacts(page, { Created });
  }
  expect(await api.list("/products")).toMatchObject([{ name: "Pro", default_price: 2999 }]);
});

test("a file of another kind is refused by name, and the next is read", async ({ page }) => {
  await page.goto("/imports/new");
  await dropFile(page, "customers.csv", "%PDF-1.7\n");
  await expect(page.getByRole("alert")).toContainText("PDF");
  await dropFile(page, "customers.csv", "Name\nAda\n");
  await expectRows(table(page, "Preview"), [{ Name: "Ada" }]);
});
