import { openShop, payerPath } from "../support/billing.ts";
import { expectRows, status, text } from "../support/content.ts";
import { button, fill, link, region, table } from "../support/controls.ts";
import { expect, test } from "../support/fixtures.ts";
import { STRIPE } from "../support/peers.ts";
import { expectUsable } from "../support/usable.ts";

const WRONG_KEY = "sk_test_wrong0123456789";
const REFUSED = "Stripe refused the secret key.";

const connect = (api, secret_key) => api.send("POST", "/gateways/stripe", { secret_key });

/** Ada subscribes for $29.99 with a method that Stripe holds. */
async function subscribe(api, key, reference_id) {
  const { ada } = await openShop(api);
  await connect(api, key);
  await api.send("POST", "/payment_methods", { ...ada, reference_id });
  await api.subscription(ada, await api.product());
  return { ada, path: `/invoices/${(await api.list("/invoices"))[0].id}` };
}

test("a refused key shows on the invoice, the overview and the settings, until it is replaced", async ({
  page,
  api,
}) => {
  const { path } = await subscribe(api, WRONG_KEY, STRIPE.pays);
  await page.goto(path);
  await expect(page.getByText(`is waiting. ${REFUSED}`)).toBeVisible();

  await page.goto("/overview");
  const attention = region(page, "Needs attention");
  await expect(attention.getByRole("heading", { level: 3 })).toHaveText([
    "Nothing can be charged",
    "Charges waiting for Stripe",
  ]);
  await link(attention, "Stripe").click();
  await expect(page.getByText(`Nothing can be charged with the key ending in 6789. ${REFUSED}`)).toBeVisible();
  await expect(page.getByText("Stripe is connected")).toBeHidden();
  await expectUsable(page);

  await button(page, "Replace key").click();
  await fill(page, { "Secret key": STRIPE.key });
  await button(page, "Save key").click();
  await expect(page.getByText("Stripe is connected")).toBeVisible();
  await page.goto(path);
  await expect(status(page)).toHaveText("Paid", { timeout: 45_000 });
  await page.goto("/overview");
  await expect(attention).toContainText("Nothing. No charge");
});

test("a stolen card is promised no retry, until there is another", async ({ page, api }) => {
  const { ada, path } = await subscribe(api, STRIPE.key, STRIPE.stolen);
  await page.goto(path);
  await expect(page.getByText("The bank says not to try this method again, so they need another.")).toBeVisible();
  await page.goto(payerPath(ada));
  await expectRows(table(page, "Payment methods"), [{ Status: /Not chargeable The bank has ruled this method out/ }]);

  await api.send("POST", "/payment_methods", { ...ada, reference_id: STRIPE.pays });
  await page.goto(path);
  await expect(page.getByText("It will be tried again on Jan 16, 2072")).toBeVisible();
});

test("deleting a customer promises an erasure at Stripe only while Stripe can be asked", async ({ page, api }) => {
  const { ada } = await openShop(api);
  await api.send("POST", "/payment_methods", { ...ada, reference_id: STRIPE.pays });
  const warning = async () => {
    await page.goto(payerPath(ada));
    await button(page, "Delete").click();
    return page.getByRole("dialog");
  };
  const left = "Leaves 1 payment method at Stripe, which is not connected or refuses your key.";
  await expect(await warning()).toContainText(left);
  await expect(page.getByRole("dialog")).not.toContainText("at Stripe too");

  await connect(api, STRIPE.key);
  await expect(text(await warning(), "Removes 1 payment method at Stripe too.")).toBeVisible();

  await connect(api, WRONG_KEY);
  await api.subscription(ada, await api.product());
  await expect.poll(async () => (await api.get("/gateways/stripe")).failure).toContain(REFUSED);
  await expect(await warning()).toContainText(left);
});
