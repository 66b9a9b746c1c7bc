import { expectRow, expectRows, fact, text, title } from "../support/content.ts";
import { button, field, fill, group, link, pick, select, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { goToSection } from "../support/navigation.ts";
import { signIn } from "../support/session.ts";

test.use({ signedIn: false });

test("a new merchant gets from sign-in to the right figures in a report", async ({ page, merchant }) => {
  await page.goto("/");
  await signIn(page, merchant);

  await test.step("a customer", async () => {
    await goToSection(page, "Customers");
    await link(page, "Add your first customer").click();
    await fill(page, { Name: "Ada Lovelace", Email: "ada@example.com" });
    await button(page, "Create customer").click();
    await expect(title(page)).toHaveText("Ada Lovelace");
  });

  await test.step("a product with a trial and a discount", async () => {
    await goToSection(page, "Products");
    await link(page, "New product").click();
    await fill(page, { Name: "Pro", Price: "29.99" });
    await select(page, "Billing interval", "Monthly");
    await button(page, "Create product").click();
    await link(page, "Add phases").click();
    await button(page, "Add phase").click();
    await expect(field(group(page, "Phase 1"), "Name")).toBeFocused();
    await fill(group(page, "Phase 1"), { Name: "Free trial", "Percent off": "100" });
    await button(page, "Add phase").click();
    await expect(field(group(page, "Phase 2"), "Name")).toBeFocused();
    await fill(group(page, "Phase 2"), { Name: "Launch", "Percent off": "33.5", Periods: "3" });
    const timeline = [
      { When: "Month 1", Phase: "Free trial 100% off", "Each period": "$0.00" },
      { When: "Months 2–4", Phase: "Launch 33.5% off", "Each period": "$19.94" },
      { When: "From month 5", Phase: "Regular price", "Each period": "$29.99" },
    ];
    await expectRows(table(page, "Price timeline"), timeline);
    await button(page, "Save phases").click();
    await expect(title(page)).toHaveText("Pro");
    await expectRows(table(page, "Price timeline"), timeline);
  });

  await test.step("a meter", async () => {
    await goToSection(page, "Meters");
    await link(page, "New meter").click();
    await fill(page, { "Event name": "api_calls", "Display name": "API calls", "Price per unit": "0.0025" });
    await button(page, "Create meter").click();
    await expect(fact(page, "Price per unit")).toHaveText("$0.0025");
  });

  await test.step("a credit", async () => {
    await goToSection(page, "Credits");
    await link(page, "Issue credit").click();
    await pick(page, "Customer or account", "Ada Lovelace");
    await pick(page, "Product", "Pro");
    await fill(page, { Credits: "1,000" });
    await button(page, "Issue credit").click();
    await expect(fact(page, "Available")).toHaveText("1,000");
  });

  await test.step("usage beyond the credit", async () => {
    for (const [reference, value, covered] of [
      ["first", "600", "600"],
      ["second", "650.5", "400"],
    ]) {
      await goToSection(page, "Usage");
      await link(page, "Record usage").click();
      await pick(page, "Customer or account", "Ada Lovelace");
      await pick(page, "Meter", "API calls");
      await fill(page, { Value: value, Reference: reference });
      await button(page, "Record event").click();
      await expect(fact(page, "Covered by credits")).toHaveText(covered);
    }
  });

  await test.step("the credit is used up", async () => {
    await goToSection(page, "Credits");
    await expectRows(table(page, "Credits"), [{ Used: "1,000 of 1,000", Available: "0", Status: "Used up" }]);
    await link(table(page, "Credits"), "Pro").click();
    await expect(fact(page, "Used")).toHaveText("1,000");
    await expectRow(table(page, "History"), { Event: "first", Change: "−600" });
    await expectRow(table(page, "History"), { Event: "second", Change: "−400" });
  });

  await test.step("the report adds it all up", async () => {
    await goToSection(page, "Reports");
    await link(page, "By customer or account").click();
    await expect(text(page, "Choose a customer or account")).toBeVisible();
    await pick(page, "Customer or account", "Ada Lovelace");
    await expectRows(table(page, "Usage by meter"), [{ Meter: "API calls", Events: "2", Usage: "1,250.5" }]);
    await expect(page.getByRole("img", { name: "Chart of API calls by day" })).toBeVisible();
  });
});
