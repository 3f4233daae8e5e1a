// Saying how the data were collected, and the one answer that the screens then share.

import assert from "node:assert/strict";
import { test } from "./harness.js";
import {
  choose, field, goTo, photograph, reproduces, sees, seesProblem, seesScreen, shown, takeAway, upload,
} from "./page.js";

// Made-up checklists in the layout of an eBird download: 36 visits to six places, on dates that
// could be day first or month first. Species k is on about one list in k / 2.
function checklists() {
  const rows = ["Submission ID,Common Name,Scientific Name,Count,Location,Latitude,Longitude,Date"];
  const letters = "bcdfglmnprst";
  let state = 1;
  for (let k = 1; k <= 100; k += 1) {
    const name = `${letters[k % 12]}a${letters[k % 11]}o${letters[k % 7]}`;
    for (let visit = 0; visit < 36; visit += 1) {
      state = state * 16807 % 2147483647;
      if (state / 2147483647 > 2 / k) continue;
      const site = visit % 6;
      const date = `0${1 + Math.floor(visit / 9)}-0${1 + visit % 9}-2024`;
      rows.push([`S${100 + visit}`, `Bird ${name}`, `Avis ${name}${name}`, k % 9 ? 2 : "X", `<b>Marsh</b> ${site}`,
        50 + site / 10, 1 + site % 2 / 10, date].join());
    }
  }
  return rows.join("\n");
}

const numbers = (text, pattern) => text.match(pattern).slice(1).map(Number);

test("the screens agree on one total, which follows how the data were collected", async (page) => {
  const folder = await upload(page, "MyEBirdData.csv", checklists());
  await sees(page, "#data-survey", "Ready");
  await goTo(page, "richness");
  await sees(page, "#richness-answer", /only if your samples were scattered at random.*Not said/);
  await sees(page, "#richness-code", 'as_incidence(records, by = "All samples")');
  await shown(page).getByRole("link", { name: "Say how they were collected" }).click();
  await seesScreen(page, "data");

  await choose(page, "On repeat visits");
  await seesProblem(page, "data-time", "Choose the column");
  await field(page, "Column that dates the visits").selectOption("Date");
  await seesProblem(page, "data-dates", "can be read in several ways");
  await photograph(page, "desktop-dates");
  await field(page, "Those dates are written").selectOption("Month, day, year");
  await sees(page, "#data-survey", "Ready");

  await goTo(page, "richness");
  const answer = await sees(page, "#richness-answer", /20 times as long.*On repeat visits/);
  assert.doesNotMatch(answer, /only if/);
  const [seen, total] = numbers(answer, /You saw (\d+) species. Expect about (\d+) species/);
  const taken = [await takeAway(page, "richness", /time = as.Date.*"%m-%d-%Y"/)];

  await goTo(page, "prediction");
  await field(page, "Further effort, as multiples of your survey").fill("19");
  await sees(page, "#prediction-answer", new RegExp(`about ${total - seen} new species.*About ${total} species`));
  await goTo(page, "effort");
  const effort = await sees(page, "#effort-answer", `To find 95% of the ${total} species`);
  assert.ok(Math.abs(seen + numbers(effort, /about (\d+) new species/)[0] - 0.95 * total) <= 1, effort);
  taken.push(await takeAway(page, "effort", "total$estimate"));
  await goTo(page, "curves");
  await field(page, "Extend to this many times the sample").fill("20");
  await sees(page, "#curves-answer", `should make it about ${total} `);
  taken.push(await takeAway(page, "curves", "predict_new"));

  await goTo(page, "data");
  await choose(page, "At a few sites");
  await field(page, "Column that names the sites").selectOption("Location");
  await choose(page, "Yes, some may be mistakes");
  await field(page, "Percentage of the whole that you covered").fill("25");
  await goTo(page, "richness");
  await sees(page, "#richness-answer", /in the whole area.*covered 25%.*At 6 sites.*may be mistakes/);
  taken.push(await takeAway(page, "richness", /cluster = "Location", singletons = "unreliable"\).*25\/100/));
  const whole = (await sees(page, "#richness-answer", "Expect")).match(/about (\d+) species in the whole area (\(.*?\))/);
  await goTo(page, "curves");
  await sees(page, "#curves-answer", `should make it about ${whole[1]} ${whole[2]}`);
  taken.push(await takeAway(page, "curves", "fraction = 1/m"));
  await goTo(page, "spade");
  assert.doesNotMatch(await sees(page, "#spade-table", "cannot allow for the design"), /\(\)|method =/);

  await goTo(page, "data");
  await choose(page, "Side by side");
  await field(page, "Column of longitude, or x").selectOption("Longitude");
  await field(page, "Column of latitude, or y").selectOption("Latitude");
  await goTo(page, "prediction");
  taken.push(await takeAway(page, "prediction", /"All samples", coords = c\("Longitude", "Latitude"\)/));
  await reproduces(taken, folder);

  await upload(page, "another.csv", checklists());
  await sees(page, "#data-survey", "Ready");
  assert.ok(await shown(page).getByRole("radio", { name: "I am not sure" }).isChecked());
  await goTo(page, "richness");
  await sees(page, "#richness-answer", /20 times as large.*Not said.*All taken to be right/);
});
