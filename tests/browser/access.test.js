// The page by keyboard alone, and at the widths of a desktop and a phone.

import assert from "node:assert/strict";
import { desktop, phone, test } from "./harness.js";
import {
  download, field, fitsWidth, goTo, photograph, press, sees, seesPlot, seesProblem, seesScreen,
  shown, useExample,
} from "./page.js";

// Presses Tab until `selector` has the focus, which must then be in view.
async function tabTo(page, selector) {
  const target = page.locator(selector);
  await target.waitFor();
  for (let presses = 0; presses < 60; presses += 1) {
    await page.keyboard.press("Tab");
    if (await target.evaluate((element) => element === document.activeElement)) {
      const box = await target.boundingBox();
      assert.ok(box.y >= 0 && box.y < page.viewportSize().height, `${selector} is out of view`);
      return;
    }
  }
  assert.fail(`Tab never reaches ${selector}`);
}

test("the keyboard alone gets an estimate, a download, an upload and an analysis", async (page) => {
  await tabTo(page, "#quick-observed");
  await page.keyboard.type("441");
  await page.keyboard.press("Tab");
  await page.keyboard.type("101");
  await page.keyboard.press("Enter");
  await sees(page, "#quick-answer", /You saw 441 species.*101 seen once/);
  await tabTo(page, "#quick-csv");
  const table = await download(page, "quick-csv", () => page.keyboard.press("Enter"));
  assert.match(table.bytes.toString(), /^441,101,340,/m);

  await tabTo(page, "#screen li.active a");
  await page.keyboard.press("ArrowRight");
  await seesScreen(page, "data");
  await tabTo(page, "#data-file");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.keyboard.press("Space")]);
  await chooser.setFiles({
    name: "list.csv", mimeType: "text/csv", buffer: Buffer.from(",S1,S2,S3\nAC,4,0,1\nBT,1,2,0\nKL,0,1,0\nMN,1,0,0\n"),
  });
  await tabTo(page, "[data-choice$=columns]");
  await page.keyboard.press("Enter");
  await sees(page, "#data-survey", "Ready");
  assert.equal(await page.evaluate(() => document.activeElement.id), "data-reading");
  await tabTo(page, "#data-survey [data-screen=richness]");
  await page.keyboard.press("Enter");
  await sees(page, "#richness-answer", "You saw 3 species");

  await tabTo(page, "#richness-answer .caution a");
  await page.keyboard.press("Enter");
  await seesScreen(page, "data");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowDown");
  await goTo(page, "richness");
  await sees(page, "#richness-answer", "Scattered at random, as you said");
});

test("every control has a label", async (page) => {
  await useExample(page, "Trees in 60 plots");
  const controls = await page.locator("main input, main select, main textarea").evaluateAll((all) =>
    all.map((control) => ({ id: control.id || control.name, named: control.labels.length > 0 || !!control.ariaLabel })));
  assert.ok(controls.length > 50);
  assert.deepEqual(controls.filter(({ named }) => !named), []);
});

for (const [device, viewport] of Object.entries({ desktop, phone })) {
  test(`every screen fits the width of a ${device}`, async (page) => {
    const look = async (name) => {
      await fitsWidth(page);
      await photograph(page, `${device}-${name}`);
    };
    await look("welcome");
    await press(page, "Borneo reef fish");
    await sees(page, "#quick-table", "542.3");
    await seesPlot(page, "quick");
    await page.waitForFunction(() => {
      const { top, bottom } = document.querySelector("#quick-answer .headline").getBoundingClientRect();
      return top >= 0 && bottom <= window.innerHeight;
    });
    await look("quick");
    await field(page, "Species seen only once").fill("500");
    await seesProblem(page, "quick-uniques", "cannot be more");
    await look("problem");

    await useExample(page, "Trees in 60 plots");
    await look("data");
    for (const screen of ["richness", "prediction", "effort", "curves", "diversity", "compare", "spade"]) {
      await goTo(page, screen);
      await seesPlot(page, screen);
      await shown(page).locator("table").waitFor();
      await look(screen);
      await shown(page).locator("details").evaluateAll((all) => all.forEach((each) => { each.open = true; }));
      await look(`${screen}-unfolded`);
    }
    await goTo(page, "about");
    await look("about");
  }, { viewport });
}
