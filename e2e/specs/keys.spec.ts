import { Api } from "../support/api.ts";
import { takeSecret } from "../support/content.ts";
import { button, fill, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";

test("an API key is shown once, notes its use, and stops working when revoked", async ({ page, server }) => {
  const row = (name) => table(page, "API keys").getByRole("row", { name });
  await page.goto("/settings?tab=keys");
  await button(page, "Create key").click();
  await fill(page, { Name: "Shop" });
  await button(page.getByRole("dialog"), "Create key").click();
  const secret = await takeSecret(page, "Your new API key");
  await expect(row("Shop")).toContainText(`sk_…${secret.slice(-4)}`);
  await expect(row("Shop")).toContainText("Never");
  await expect(page.getByRole("main")).not.toContainText(secret);

  const shop = new Api(server.url, secret);
  await shop.customer();
  // A key's use is stored in the background.
  await expect(async () => {
    await page.reload();
    expect(await row("Shop").textContent()).not.toContain("Never");
  }).toPass();
  await button(row("Shop"), "Rename").click();
  await fill(page, { Name: "Old till" });
  await button(page, "Save name").click();
  await button(row("Old till"), "Revoke").click();
  await button(page, "Revoke key").click();
  await expect(row("Old till")).toContainText("Revoked");
  await expect(shop.list("/customers")).rejects.toThrow("answered 401");
});
