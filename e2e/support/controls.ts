// Finding and working controls by role and exact name, so that new parts of a page do not collide.
import { expect, type Locator, type Page } from "@playwright/test";
import { expectDialogAccessible } from "./usable.ts";

export type Scope = Page | Locator;

const named = (role: Parameters<Page["getByRole"]>[0]) => (scope: Scope, name: string) =>
  scope.getByRole(role, { name, exact: true });

export const button = named("button");
export const link = named("link");
export const group = named("group");
export const region = named("region");
export const table = named("table");
export const dialog = named("dialog");
export const combobox = named("combobox");

export const field = (scope: Scope, label: string): Locator => scope.getByLabel(label, { exact: true });

/** Types into each labelled box, in order. */
export async function fill(scope: Scope, values: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(values)) await field(scope, label).fill(value);
}

export async function select(scope: Scope, label: string, option: string): Promise<void> {
  await combobox(scope, label).selectOption({ label: option });
}

/** Opens a folded part of a page or a form. */
export async function unfold(scope: Scope, name: string): Promise<void> {
  await scope.locator("details:not([open]) > summary").getByText(name, { exact: true }).click();
}

/** Searches a picker for a record's name, and takes the match. */
export async function pick(scope: Scope, label: string, name: string): Promise<void> {
  await combobox(scope, label).fill(name);
  await scope.getByRole("listbox").getByRole("option", { name }).click();
  await expect(combobox(scope, label)).toHaveValue(name);
}

/** Presses an action's button, and then the one in its dialog. */
export async function confirm(page: Page, action: string, submit: string): Promise<void> {
  await button(page, action).click();
  await expectDialogAccessible(page);
  await button(page.getByRole("dialog"), submit).click();
  await expect(page.getByRole("dialog")).toBeHidden();
}

/** A double click at a person's pace: the first click has its effect before the second lands on the same spot. */
export async function slowDoubleClick(control: Locator, effect: () => Promise<void>): Promise<void> {
  const { mouse } = control.page();
  await control.click();
  await effect();
  await mouse.down({ clickCount: 2 });
  await mouse.up({ clickCount: 2 });
}
