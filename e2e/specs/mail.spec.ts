import { openShop } from "../support/billing.ts";
import { expectBlocked, expectRows, fact, text, title } from "../support/content.ts";
import { button, dialog, link, table, unfold } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { goLive } from "../support/navigation.ts";

test("sandbox mail is read in the console, and leads to its invoice", async ({ page, api }) => {
  await api.settings({ name: "Acme" });
  const { ada, meter } = await openShop(api);
  await api.event(ada, meter, 1000);
  await api.invoice(ada);
  await page.goto("/settings?tab=mail");
  await expect(page.getByText("Sandbox mail is shown here, and never sent.")).toBeVisible();
  const mail = { Mail: "Invoice 1 from Acme To billing@example.com", Status: "Sandbox only" };
  await expectRows(table(page, "Mail"), [mail]);
  await button(page, "Read").click();
  const letter = dialog(page, "Invoice 1 from Acme");
  await expect(letter).toContainText("$10.00 is due");
  await fact(letter, "Attached PDF").getByRole("link").click();
  await expect(title(page)).toHaveText("Invoice 1");

  await unfold(page, "Mail");
  await expectRows(table(page, "Mail"), [mail]);
  await button(page, "Send by mail").click();
  await expect(text(page, "Added to the sandbox's mail, which is never sent")).toBeVisible();
  await expectRows(table(page, "Mail"), [mail, mail]);
});

test("live mode says that it has no mail server, and which mail was not sent", async ({ page, liveApi }) => {
  await liveApi.subscription({ customer: (await liveApi.customer()).id }, await liveApi.product());
  await goLive(page, "/settings");
  await link(page, "Mail").click();
  await expect(page.getByText("No mail server is set up, so invoices are not mailed.")).toBeVisible();
  await expectRows(table(page, "Mail"), [{ Status: /^Not sent .*mail server/ }]);
});

test("the mail of a voided invoice cannot be sent again", async ({ page, liveApi }) => {
  await liveApi.subscription({ customer: (await liveApi.customer()).id }, await liveApi.product());
  await goLive(page, "/settings");
  await link(page, "Mail").click();
  await expect(button(page, "Send again")).toBeEnabled();
  await liveApi.send("POST", `/invoices/${(await liveApi.list("/invoices"))[0].id}/void`);
  await page.reload();
  await expectBlocked(page, "Send again", "Its invoice has been voided.");
});
