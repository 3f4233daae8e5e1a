// The first screen. The reef fish and Colorado birds are from Chao et al. (2017).

import assert from "node:assert/strict";
import { test } from "./harness.js";
import {
  download, field, press, reproduces, sees, seesPlot, seesProblem, shown, takeAway, unfold,
} from "./page.js";

const visits = "Number of visits, if you know it";

test("three numbers give the paper's estimate in words, a picture and a caution", async (page) => {
  await field(page, "Species seen").fill("441");
  await field(page, "Species seen only once").fill("101");
  await field(page, visits).fill("116");
  await press(page, "Estimate");
  await sees(page, "#quick-table", /542\.3.*116/);
  const answer = await sees(page, "#quick-answer", "at least 542 species");
  const [lower, upper] = answer.match(/95% interval (\d+) to (\d+)/).slice(1).map(Number);
  assert.ok(lower > 441 && lower < 542 && upper > 542 && upper < 620, answer);
  assert.match(answer, /What this number does not mean/);

  const bar = shown(page).getByRole("img", { name: /340 seen more than once, 101 seen once/ });
  const width = async (part) => (await bar.locator(part).boundingBox()).width;
  assert.ok(Math.abs(await width(".often") / await width(".once") - 340 / 101) < 0.05);
});

test("the table, plots and script can be downloaded", async (page) => {
  await press(page, "Colorado birds");
  await sees(page, "#quick-answer", "You saw 89 species");
  await seesPlot(page, "quick");
  const taken = await takeAway(page, "quick", 'datatype = "abundance"');
  const png = await download(page, "quick-png");
  assert.equal(png.name, "unseen-estimate.png");
  assert.equal(png.bytes.toString("latin1", 1, 4), "PNG");
  assert.equal(png.bytes.readUInt32BE(16), 1600);
  assert.equal((await download(page, "quick-pdf")).bytes.toString("latin1", 0, 4), "%PDF");
  await unfold(page, "R code");
  assert.equal((await download(page, "quick-script")).bytes.toString().trim(), taken.code);
  await reproduces([taken]);
});

test("bad numbers are refused beside their fields, and nothing is lost", async (page) => {
  await press(page, "Estimate");
  await seesProblem(page, "quick-observed", "Type a number");
  await field(page, "Species seen").fill("40");
  await field(page, visits).fill("12");
  await field(page, "Species seen only once").fill("lots");
  await seesProblem(page, "quick-uniques", "“lots” will not do");
  await field(page, "Species seen only once").fill("41");
  await seesProblem(page, "quick-uniques", "cannot be more than the 40 species");
  assert.equal(await field(page, "Species seen").inputValue(), "40");
  assert.equal(await field(page, "Species seen only once").inputValue(), "41");
  assert.equal(await field(page, visits).inputValue(), "12");

  await field(page, "Species seen only once").fill("9");
  await sees(page, "#quick-answer", "You saw 40 species");
  await sees(page, "#quick-uniques_problem", /^$/);

  await unfold(page, "More options");
  await field(page, "Bootstrap replicates").fill("1000000");
  await seesProblem(page, "quick-nboot", "from 2 to 1,000");
  await page.locator("#quick-csv").waitFor({ state: "hidden" });
});

test("a pasted list is counted, and its code carries the list", async (page) => {
  await field(page, "A list to paste").check();
  await field(page, "Your list").fill("Robin\nWren\nJay");
  await seesProblem(page, "quick-list", "does not say which species");
  await field(page, "Your list").fill(
    "Robin, more than once\nWren, more than once\nMésange bleue, once\nJay, once\nRook, 2+");
  await sees(page, "#quick-answer", /You saw 5 species.*3 seen more than once.*2 seen once/);
  await reproduces([await takeAway(page, "quick", "Mésange bleue")]);

  await field(page, "Your list").fill("species,count\nRobin,3\nWren,\nJay,1\nRook,2");
  await press(page, "none were seen");
  await sees(page, "#quick-answer", /You saw 3 species.*You answered/);

  await press(page, "A garden list");
  await sees(page, "#quick-answer", "You saw 11 species");
});
