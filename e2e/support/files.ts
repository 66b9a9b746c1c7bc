// Files into and out of the browser.
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { button } from "./controls.ts";

/** Presses a button, and reads the file that it saves. */
export async function download(page: Page, action: string): Promise<{ name: string; bytes: Buffer }> {
  const [saved] = await Promise.all([page.waitForEvent("download"), button(page, action).click()]);
  return { name: saved.suggestedFilename(), bytes: await readFile(await saved.path()) };
}

/** The lines of a CSV file, its header first. */
export async function downloadLines(page: Page, action = "Export"): Promise<string[]> {
  return (await download(page, action)).bytes.toString().trim().split("\r\n");
}

export const pdfText = (pdf: Buffer): string =>
  execFileSync("pdftotext", ["-layout", "-", "-"], { input: pdf, encoding: "utf8" });

export async function dropFile(page: Page, name: string, content: string | Buffer): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ({ name, base64 }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
      return transfer;
    },
    { name, base64: Buffer.from(content).toString("base64") },
  );
  await page.getByText("Drop a file here").dispatchEvent("drop", { dataTransfer });
}
