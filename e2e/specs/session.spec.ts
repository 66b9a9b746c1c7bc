import { expectRows, title } from "../support/content.ts";
import { button, field, fill, link, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { expectAddress, goToSection } from "../support/navigation.ts";
import { signIn } from "../support/session.ts";

const sandboxBanner = (page) => page.getByRole("complementary", { name: "Sandbox mode" });

test.describe("as a stranger", () => {
  test.use({ signedIn: false });

  test("a shared link opens after signing in, and a wrong password does not get in", async ({ page, merchant }) => {
    await page.goto("/products?active=false&name=a%26b");
    await fill(page, { Email: merchant.email, Password: "not the password" });
    await button(page, "Sign in").click();
    await expect(page.getByRole("alert")).toHaveText("That email and password do not match.");
    await signIn(page, merchant);
    await expectAddress(page, "/products?active=false&name=a%26b", merchant);
  });

  test("an owner of two merchants is asked which one", async ({ page, server, merchant }) => {
    const second = await server.createMerchant(merchant.email);
    await page.goto("/");
    await fill(page, { Email: merchant.email, Password: merchant.password });
    await button(page, "Sign in").click();
    await expect(field(page, "Merchant")).toHaveAccessibleDescription(new RegExp(second.slug));
    await fill(page, { Merchant: second.slug });
    await button(page, "Sign in").click();
    await expect(page.getByRole("banner")).toContainText(second.slug);
  });
});

test("the modes share no records, and the last one used is remembered", async ({ page, merchant, api, liveApi }) => {
  await api.customer("Pretend");
  await liveApi.customer("Real");
  await page.goto("/customers");
  await expect(sandboxBanner(page)).toBeVisible();
  await link(page, "Pretend").click();
  await button(page, "Live").click();
  await expectRows(table(page, "Customers"), [{ Name: "Real" }]);
  await expect(sandboxBanner(page)).toBeHidden();

  await button(page, "Sign out").click();
  await expect(title(page)).toHaveText("Sign in");
  await signIn(page, merchant);
  await expect(button(page, "Live")).toHaveAttribute("aria-pressed", "true");
  await goToSection(page, "Customers");
  await button(page, "Sandbox").click();
  await expectRows(table(page, "Customers"), [{ Name: "Pretend" }]);
});

test("signing out ends the session on the server", async ({ page, context }) => {
  await page.goto("/customers");
  const cookies = await context.cookies();
  await button(page, "Sign out").click();
  await expect(title(page)).toHaveText("Sign in");
  await context.addCookies(cookies);
  await page.goto("/customers");
  await expect(title(page)).toHaveText("Sign in");
});
