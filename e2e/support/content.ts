// Reading what a page says.
import { expect, type Locator, type Page } from "@playwright/test";
import { button, dialog, field, type Scope } from "./controls.ts";

export const title = (page: Page): Locator => page.getByRole("heading", { level: 1 });

export const text = (scope: Scope, words: string): Locator => scope.getByText(words, { exact: true });

/** The value beside a label in a list of facts or figures. No role ties the two, so their order does. */
export const fact = (scope: Scope, label: string): Locator =>
  scope.getByRole("term").and(text(scope, label)).locator("xpath=following-sibling::dd[1]");

export async function expectFacts(scope: Scope, facts: Record<string, string | RegExp>): Promise<void> {
  for (const [label, value] of Object.entries(facts)) await expect(fact(scope, label)).toHaveText(value);
}

/** The badge beside the page's title. */
export const status = (page: Page): Locator => title(page).locator("xpath=following-sibling::*[1]");

/** The button is there, does nothing, and gives `reason` both to the eye and to a screen reader. */
export async function expectBlocked(page: Page, action: string, reason: string): Promise<void> {
  await expect(button(page, action)).toBeDisabled();
  await expect(button(page, action)).toHaveAccessibleDescription(reason);
  await button(page, action).press("Enter");
  await expect(text(page, reason).filter({ visible: true })).not.toHaveCount(0);
  await expect(page.getByRole("dialog")).toBeHidden();
}

/** A table's rows, as the text under each heading. */
function readRows(table: Locator): Promise<Record<string, string>[]> {
  return table.evaluateAll((tables: HTMLTableElement[]) =>
    tables.flatMap((table) => {
      // biome-ignore lint/performance/useDomNodeTextContent: two lines of a cell must not run together.
      const words = (cell: HTMLElement) => cell.innerText.replace(/\s+/g, " ").trim();
      const [head = [], ...body] = Array.from(table.rows, (row) => Array.from(row.cells, words));
      return body.map((cells) => Object.fromEntries(cells.map((cell, at) => [head[at], cell])));
    }),
  );
}

/** Exactly these rows, in order. Columns that are not named may hold anything. */
export async function expectRows(table: Locator, rows: Record<string, string | RegExp>[]): Promise<void> {
  const matcher = (row: Record<string, string | RegExp>) =>
    Object.fromEntries(
      Object.entries(row).map(([name, cell]) => [name, cell instanceof RegExp ? expect.stringMatching(cell) : cell]),
    );
  await expect.poll(() => readRows(table)).toMatchObject(rows.map(matcher));
}

/** At least this row. */
export async function expectRow(table: Locator, row: Record<string, string>): Promise<void> {
  await expect.poll(() => readRows(table)).toContainEqual(expect.objectContaining(row));
}

export async function expectValues(scope: Scope, values: Record<string, string>): Promise<void> {
  for (const [label, value] of Object.entries(values)) await expect(field(scope, label)).toHaveValue(value);
}

/** The field is marked invalid, and a screen reader gives `message` with it. */
export async function expectMessage(control: Locator, message: string): Promise<void> {
  await expect(control).toHaveAttribute("aria-invalid", "true");
  await expect(control).toHaveAccessibleDescription(new RegExp(`^${message.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}`));
  await expect(text(control.page(), message).filter({ visible: true })).not.toHaveCount(0);
}

/** Reads the secret that a dialog shows once, and closes the dialog. */
export async function takeSecret(page: Page, title: string): Promise<string> {
  const secret = await dialog(page, title).locator("pre").textContent();
  await button(dialog(page, title), "Close").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  return secret ?? "";
}
