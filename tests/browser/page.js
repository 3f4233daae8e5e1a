// What a visitor does on the page. Every step waits for what it expects to see, and for rest.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { rests, runScript, scratch, until } from "./harness.js";
import { isAtRest } from "./rest.js";

export const screens = {
  quick: "Quick estimate", data: "Your data", richness: "Richness", prediction: "Prediction",
  effort: "Effort", curves: "Curves", diversity: "Diversity", compare: "Compare",
  spade: "SPADE", about: "About",
};

export const shown = (page) => page.locator(".tab-pane.active");
export const field = (page, label) =>
  shown(page).getByLabel(label, { exact: true }).filter({ visible: true });
export const press = (page, name) => shown(page).getByRole("button", { name, exact: true }).click();

export const choose = (page, name) => shown(page).getByRole("radio", { name }).check();

export async function seesScreen(page, screen) {
  await page.locator(`.tab-pane.active[data-value=${screen}]`).waitFor();
  await rests(page);
}

export async function goTo(page, screen) {
  await page.getByRole("tab", { name: screens[screen] }).click();
  await seesScreen(page, screen);
}

export async function unfold(page, title) {
  const summary = shown(page).locator("summary", { hasText: title });
  if (!await summary.evaluate((element) => element.parentElement.open)) await summary.click();
}

// Waits until the page rests with text at `selector` that matches a pattern or holds a string, and
// returns that text.
export async function sees(page, selector, expected) {
  let text;
  const matches = async () => {
    text = (await page.locator(selector).textContent()).replace(/\s+/g, " ").trim();
    return expected instanceof RegExp ? expected.test(text) : text.includes(expected);
  };
  await until(() => `rest with ${expected} in ${selector}, which says: ${text}`,
    async () => await matches() && await isAtRest(page) && matches());
  return text;
}

// The message is visible inside the field's own box, and a screen reader is told of it.
export async function seesProblem(page, id, expected) {
  await sees(page, `#${id}_problem`, expected);
  await page.locator(`.field:has(#${id}) #${id}_problem`).waitFor();
  const control = page.locator(`.field:has(#${id}) [aria-invalid=true]`).first();
  assert.match(await control.getAttribute("aria-describedby"), new RegExp(`${id}_problem`));
}

export async function seesPlot(page, screen) {
  await rests(page);
  await page.waitForFunction((id) => {
    const image = document.querySelector(`#${id}:not(.recalculating) img`);
    return image?.complete && image.naturalWidth > 200 && image.offsetParent && image.alt;
  }, `${screen}-plot`);
}

export async function useExample(page, name, expected = "Ready") {
  await goTo(page, "data");
  await press(page, name);
  await sees(page, "#data-survey", expected);
}

export async function paste(page, text) {
  await goTo(page, "data");
  await field(page, "Or paste from a spreadsheet").fill(text);
  await press(page, "Read the pasted text");
}

export const newFolder = () => fs.mkdtempSync(path.join(scratch, "visitor-"));

export async function upload(page, name, content, folder = newFolder()) {
  fs.writeFileSync(path.join(folder, name), content);
  await goTo(page, "data");
  await page.locator("#data-file").setInputFiles(path.join(folder, name));
  return folder;
}

export async function download(page, id, start = (link) => link.click()) {
  const link = page.locator(`#${id}[href*=download]`);
  await link.waitFor();
  const [file] = await Promise.all([page.waitForEvent("download"), start(link)]);
  assert.equal(await file.failure(), null);
  return { name: file.suggestedFilename(), bytes: fs.readFileSync(await file.path()) };
}

export async function copyCode(page) {
  await press(page, "Copy R code");
  await sees(page, ".tab-pane.active .copied", "Copied.");
  return page.evaluate(() => navigator.clipboard.readText());
}

// Copies the code once it holds `expected`, and downloads the table, for reproduces() to compare.
export async function takeAway(page, screen, expected) {
  await sees(page, `#${screen}-code`, expected);
  await seesPlot(page, screen);
  return { code: await copyCode(page), table: (await download(page, `${screen}-csv`)).bytes };
}

// Runs each copied script in a new R process, in `folder`, and compares it with its table.
export async function reproduces(taken, folder = newFolder()) {
  taken.forEach(({ code, table }, i) => {
    fs.writeFileSync(path.join(folder, `code${i + 1}.R`), code);
    fs.writeFileSync(path.join(folder, `table${i + 1}.csv`), table);
  });
  await runScript(fs.readFileSync(new URL("reproduces.R", import.meta.url)), folder);
}

export async function fitsWidth(page) {
  await rests(page);
  const excess = await page.evaluate(() =>
    document.documentElement.scrollWidth - document.documentElement.clientWidth);
  assert.equal(excess, 0, "the page scrolls sideways");
}

// Set UNSEEN_SCREENSHOTS to a folder to keep a picture of each screen.
export async function photograph(page, name) {
  const folder = process.env.UNSEEN_SCREENSHOTS;
  if (folder) await page.screenshot({ path: path.join(folder, `${name}.png`), fullPage: true });
}
