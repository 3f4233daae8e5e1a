// The analyses: each copied script must give the downloaded table in a new R process.

import assert from "node:assert/strict";
import { test } from "./harness.js";
import {
  choose, field, goTo, paste, photograph, press, reproduces, sees, seesProblem, shown, takeAway,
  unfold, useExample,
} from "./page.js";

test("the butterflies give the predictions of Chao and Shen", async (page) => {
  await useExample(page, "Malayan butterflies");
  await press(page, "Predict new species");
  await unfold(page, "Other methods");
  await shown(page).getByRole("checkbox", { name: "Chao-Shen" }).check();
  await sees(page, "#prediction-table", /43\.6.*66\.5.*85\.0/);
  await field(page, "Further effort, as multiples of your survey").fill("2, -1");
  await seesProblem(page, "prediction-effort", "will not do");
  await field(page, "Further effort, as multiples of your survey").fill("2");
  await sees(page, "#prediction-table", /Calibrated 2 .*Chao-Shen 2 85\.0/);
  await reproduces([await takeAway(page, "prediction", "effort = 2")]);
});

test("richness, effort and curves follow their settings and can be reproduced", async (page) => {
  const taken = [];
  await goTo(page, "richness");
  await press(page, "Use an example");
  taken.push(await takeAway(page, "richness", 'as_abundance(records, by = "habitat")'));

  await goTo(page, "data");
  await field(page, "Analyse as").selectOption("Presence in each sample");
  await sees(page, "#data-survey", "presence in samples, in 3 groups");
  await field(page, "Percentage of the whole that you covered").fill("10");
  await goTo(page, "richness");
  await unfold(page, "Other methods");
  await shown(page).getByRole("checkbox", { name: "Petersen" }).check();
  taken.push(await takeAway(page, "richness", /as_incidence.*"petersen".*fraction = 10\/100/));

  await goTo(page, "effort");
  await unfold(page, "More options");
  await field(page, "Bootstrap replicates").fill("20");
  taken.push(await takeAway(page, "effort", /survey\[i\].*nboot = 20\)/));
  await field(page, "A number of new species").check();
  await sees(page, "#effort-answer", "To find 5 new species");
  taken.push(await takeAway(page, "effort", "new_species = 5"));

  await goTo(page, "curves");
  taken.push(await takeAway(page, "curves", 'method = "exact"'));
  await field(page, "Samples in random orders").check();
  await unfold(page, "Other methods");
  await field(page, "Also trace an estimate of the total").selectOption("Chao");
  taken.push(await takeAway(page, "curves", /"random".*"chao2"/));
  await field(page, "Points on the curve").fill("5000");
  await seesProblem(page, "curves-points", "to 200");
  await reproduces(taken);
});

test("diversity is told in equally common species, and can be reproduced", async (page) => {
  await paste(page, "species,count\nRobin,500\nWren,500\nJay,500\nRook,500");
  await goTo(page, "diversity");
  await sees(page, "#diversity-answer", "As diverse as 4.0 equally common species");
  await choose(page, "equally well sampled");
  await seesProblem(page, "diversity-measure", "all one group");

  await useExample(page, "Trees in 60 plots", "in 3 groups");
  await goTo(page, "diversity");
  await sees(page, "#diversity-answer", /ridge:.*slope:.*valley:.*% coverage/);
  await sees(page, "#diversity-answer", /far too narrow.*use Compare/);
  const taken = [await takeAway(page, "diversity", 'coverage = "common"')];
  await choose(page, "How evenly");
  await sees(page, "#diversity-answer", /ridge: 0\.\d\d /);
  await reproduces([...taken, await takeAway(page, "diversity", 'measure = "evenness"')]);
});

test("a comparison finds the richer group, whose name stays text, and can be reproduced", async (page) => {
  // Made-up plots: two groups draw on the same 8 species, and the third on 24.
  const species = Array.from({ length: 24 }, (_, k) => `Carex ${"abcdefghijklmnopqrstuvwx"[k].repeat(4)}a`);
  const rows = ["lawn", "<b>meadow</b>", "verge"].flatMap((habitat, g) => [0, 1, 2, 3, 4, 5].map((i) =>
    [`P${g}${i}`, habitat, ...species.map((_, k) => (k < 8 || g === 1 ? (i * i + k * (i + 3)) % 7 : 0))].join()));
  await paste(page, [["plot", "habitat", ...species].join(), ...rows].join("\n"));
  await sees(page, "#data-survey", "Ready");
  await goTo(page, "compare");
  await press(page, "Choose the groups");
  await field(page, "Groups to estimate for").selectOption("By habitat");
  await goTo(page, "compare");
  await sees(page, "#compare-answer", /The groups differ in number of species.*<b>meadow<\/b> is clearly above lawn/);
  await sees(page, "#compare-table", "< 0.001");
  assert.equal(await page.locator("main b").count(), 0);
  const taken = [await takeAway(page, "compare", 'compare_groups(survey, q = 0, level = "pooled"')];

  await shown(page).getByRole("checkbox", { name: "lawn" }).check();
  await seesProblem(page, "compare-several", "Tick from 2");
  await shown(page).getByRole("checkbox", { name: "verge" }).check();
  await choose(page, "A typical sample");
  await sees(page, "#compare-answer", "no clear difference");
  await reproduces([...taken, await takeAway(page, "compare", /survey\[c\(\d, \d\)\].*"sample"/)]);
});

test("every SPADE analysis runs and can be reproduced", async (page) => {
  await useExample(page, "Trees in 60 plots", "in 3 groups");
  await goTo(page, "spade");
  const analyses = {
    ChaoSpecies: "Species richness", Diversity: "Diversity", Prediction: "Prediction",
    ChaoShared: "Species shared by two groups", SimilarityPair: "Similarity of two groups",
    SimilarityMult: "Similarity of several groups", Genetics: "Genetic differentiation",
  };
  const taken = [];
  for (const [name, label] of Object.entries(analyses)) {
    await shown(page).getByRole("radio", { name: label, exact: true }).check();
    taken.push(await takeAway(page, "spade", `result <- ${name}(`));
    await photograph(page, `desktop-${name}`);
  }
  assert.equal(new Set(taken.map(({ table }) => table.toString())).size, 7);
  await reproduces(taken);

  await goTo(page, "data");
  await field(page, "Groups to estimate for").selectOption("Each sample on its own");
  await sees(page, "#data-survey", "in 60 groups");
  await goTo(page, "spade");
  await seesProblem(page, "spade-several", "from 2 to 20 groups");
});
