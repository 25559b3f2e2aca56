// What a visitor does.

import type { Page } from "playwright-core";

export const editor = (page: Page) => page.getByRole("textbox", { name: "The model's text" });
export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const sees = (page: Page, selector: string, hasText: string | RegExp) => page.locator(selector, { hasText }).first().waitFor();
export const status = (page: Page, word: string) => sees(page, ".status", new RegExp(`^${word}$`));
export const pick = (page: Page, label: string) => page.locator("#model").selectOption({ label });

export async function text(page: Page): Promise<string> {
  return (await editor(page).locator(".cm-line").allTextContents()).join("\n");
}

export async function write(page: Page, model: string): Promise<void> {
  await editor(page).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(model);
}

/** Returns once the page has been drawn without the run before. */
export async function solve(page: Page): Promise<void> {
  await page.keyboard.press("ControlOrMeta+Enter");
  await page.evaluate(() => new Promise(requestAnimationFrame));
}

export async function valueOf(page: Page, name: string): Promise<number> {
  const row = page.getByRole("row").filter({ has: page.getByRole("rowheader", { name, exact: true }) });
  return Number(await row.getByRole("cell").first().getAttribute("title"));
}
