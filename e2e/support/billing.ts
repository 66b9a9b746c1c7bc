// Steps that the tests of billing share.
import { expect, type Locator, type Page } from "@playwright/test";
import type { Api, Payer, Resource } from "./api.ts";
import { button, fill, link, type Scope } from "./controls.ts";
import { goToSection } from "./navigation.ts";

/** Mid-month and in the future, so that no test depends on the day it runs. */
export const START = "2072-01-15T09:00:00Z";

export const PAYS = "4242 4242 4242 4242";
export const DECLINES = "4000 0000 0000 0002";

/** The invoice itself, without the actions and details beside it. */
export const paper = (scope: Scope): Locator => scope.getByRole("article", { name: "Invoice" });

/** Holds the clock at `START`, with a customer called Ada and API calls at a cent each. */
export async function openShop(api: Api, customer = {}): Promise<{ ada: { customer: string }; meter: Resource }> {
  await api.clock(START);
  const { id } = await api.customer("Ada", customer);
  return { ada: { customer: id }, meter: await api.meter("API calls", { value: "0.01" }) };
}

export const payerPath = (payer: Payer): string =>
  "customer" in payer ? `/customers/${payer.customer}` : `/accounts/${payer.account}`;

export async function openTestClock(page: Page): Promise<void> {
  await goToSection(page, "Settings");
  await link(page.getByRole("main"), "Test clock").click();
}

/** Opens an action's dialog, types into it, and submits it. */
export async function submitDialog(
  page: Page,
  action: string,
  values: Record<string, string>,
  submit = action,
): Promise<void> {
  await button(page, action).click();
  await fill(page.getByRole("dialog"), values);
  await button(page.getByRole("dialog"), submit).click();
  await expect(page.getByRole("dialog")).toBeHidden();
}
