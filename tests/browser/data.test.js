// Bringing data: reading, correcting, refusing, and keeping names as text.

import assert from "node:assert/strict";
import fs from "node:fs";
import zlib from "node:zlib";
import { openPage, runScript, scratch, test, until } from "./harness.js";
import {
  field, goTo, newFolder, paste, photograph, press, reproduces, sees, seesProblem, takeAway, unfold,
  upload, useExample,
} from "./page.js";

const pasteLabel = "Or paste from a spreadsheet";
const birds = "site,Robin,Wren,Jay,Rook\nwood,3,1,0,0\npark,2,0,1,0\nfarm,0,4,0,2\n";

test("an ambiguous table asks which way round it is, and can be corrected", async (page) => {
  const folder = await upload(page, "my codes.csv", ",S1,S2,S3\nAC,4,0,1\nBT,1,2,0\nKL,0,1,0\nMN,1,0,0\n");
  assert.doesNotMatch(await sees(page, "#data-reading", "Which is right?"), /read_survey|`/);
  await photograph(page, "desktop-ambiguous");
  await press(page, "species in columns");
  await sees(page, "#data-reading", /4 units.*3 species.*You answered “species in columns”/);
  await press(page, "Ask me again");
  await press(page, "species in rows");
  await sees(page, "#data-reading", /my codes\.csv.*3 units.*4 species/);
  await unfold(page, "Correct how it was read");
  await field(page, "Leave out").fill("MN");
  await sees(page, "#data-reading", /3 units.*3 species/);
  await press(page, "Estimate richness");
  await reproduces([await takeAway(page, "richness", /species_in = "rows".*ignore = "MN"/)], folder);

  await upload(page, "birds.csv", birds);
  await sees(page, "#data-reading", /birds\.csv.*3 units.*4 species/);
  assert.equal(await field(page, "Leave out").inputValue(), "");
});

test("the reader's warnings are shown beside the data and beside the answer", async (page) => {
  await paste(page, "species,site,count\nRobin,a,2.5\nWren,a,\nJay,b,1\nRobin,b,4\n");
  await press(page, "none were seen");
  await sees(page, "#data-reading .caution", /only presence.*2\.5/);
  await goTo(page, "richness");
  await sees(page, "#richness-answer", /You saw 2 species.*only presence/);
});

test("Excel, compressed and UTF-16 files are read", async (page) => {
  const folder = newFolder();
  await runScript('file.copy(system.file("extdata", "hedgerows.xlsx", package = "unseen"), ".")', folder);
  const files = {
    "hedgerows.xlsx": fs.readFileSync(`${folder}/hedgerows.xlsx`),
    "birds.csv.gz": zlib.gzipSync(birds),
    "oiseaux d'été.txt": Buffer.from(`\ufeff${birds.replaceAll(",", "\t")}`, "utf16le"),
  };
  for (const [name, content] of Object.entries(files)) {
    await upload(page, name, content);
    await sees(page, "#data-reading", `Read "${name}"`);
    await sees(page, "#data-survey", "Ready");
  }
  await sees(page, "#data-reading", "13 individuals");
});

test("a bad cell or file is named beside its field, and nothing is lost", async (page) => {
  const bad = birds.replace("park,2", "park,two");
  await paste(page, bad);
  await seesProblem(page, "data-pasted", /row 3.*Robin/);
  assert.equal(await field(page, pasteLabel).inputValue(), bad);
  await goTo(page, "richness");
  await sees(page, "#richness-answer", "need attention");

  await paste(page, birds);
  await sees(page, "#data-reading", "4 species");
  await unfold(page, "Correct how it was read");
  await field(page, "Leave out").fill("Jay");
  await sees(page, "#data-reading", "3 species");
  await upload(page, "report.pdf", "%PDF-1.4 not a table");
  await seesProblem(page, "data-file", "pdf format");
  assert.equal(await field(page, pasteLabel).inputValue(), birds);
  assert.equal(await field(page, "Leave out").inputValue(), "Jay");
  await press(page, "Read the pasted text");
  await sees(page, "#data-reading", "3 species");
});

test("uploads are capped, packed and unpacked", async (page) => {
  await paste(page, birds);
  await sees(page, "#data-survey", "Ready");
  await upload(page, "large.csv", Buffer.alloc(10 * 2 ** 20 + 1, "a,1\n"));
  await seesProblem(page, "data-file", "more than the 10 MB");
  await sees(page, "#data-file_progress", "Maximum upload size exceeded");
  await photograph(page, "desktop-too-large");
  await upload(page, "packed.csv.gz", zlib.gzipSync(Buffer.alloc(101 * 2 ** 20, "a,1\n")));
  await seesProblem(page, "data-file", /too large.*100 MiB/);
});

test("names stay text in the page, the code and the table", async (page) => {
  const names = ["=1+1", "<img src=x onerror=alert(1)>", '"); stop("ran', "50% shade %s \\n é"];
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const rows = names.map((name, i) => `${quoted(name)},${i + 1},1,2,${5 + i}`);
  const folder = await upload(page, "a \"<b>\" file.csv",
    ["site,<script>alert(2)</script>,Wren,Jay,Rook", ...rows].join("\n"));
  await sees(page, "#data-reading", "<script>alert(2)</script>");
  await field(page, "Groups to estimate for").selectOption("Each sample on its own");
  await sees(page, "#data-survey", "in 4 groups");
  await goTo(page, "richness");
  for (const name of names) await sees(page, "#richness-table", name);
  const uploaded = await takeAway(page, "richness", "richness(");
  assert.match(uploaded.table.toString(), /^"'=1\+1",/m);
  assert.doesNotMatch(uploaded.table.toString(), /(^|,)"?=/m);

  await paste(page, ["site,Robin,Wren,Jay,Rook", ...rows].join("\n"));
  await sees(page, "#data-survey", /Ready: counts of individuals(?!,)/);
  await field(page, "Groups to estimate for").selectOption("Each sample on its own");
  await sees(page, "#data-survey", "in 4 groups");
  await goTo(page, "spade");
  await field(page, "Group").selectOption(names[2]);
  await sees(page, "#spade-answer", `Species richness: ${names[2]}`);
  assert.equal(await page.locator("main img[src=x], main script:not([type]), main b").count(), 0);
  await reproduces([uploaded, await takeAway(page, "spade", "stop(")], folder);
});

test("visitors do not share data, and an upload is deleted when its visitor leaves", async (page, server) => {
  // R may remove a folder, this visitor's or an earlier one's, while it is being listed.
  const kept = () => {
    try {
      return fs.readdirSync(scratch, { recursive: true })
        .some((file) => /^Rtmp.*private\.csv$/.test(file));
    } catch (error) {
      if (error.code !== "ENOENT") throw error;
      return kept();
    }
  };
  await upload(page, "private.csv", birds);
  await sees(page, "#data-survey", "Ready");
  assert.ok(kept());

  const other = await page.context().newPage();
  await openPage(other, server.url);
  await goTo(other, "richness");
  await sees(other, "#richness-answer", "needs some data");
  await page.close();
  await until(() => "the upload to be deleted", () => !kept());
});

test("a copy of the folder works as a deployment, in the C locale and with its own limits", async (page) => {
  await paste(page, birds.replace("Robin", "Mésange"));
  await sees(page, "#data-reading", "Mésange");
  await goTo(page, "richness");
  await reproduces([await takeAway(page, "richness", "Mésange")]);
  await useExample(page, "Trees in 60 plots", "in 3 groups");
  await field(page, "Groups to estimate for").selectOption("Each sample on its own");
  await seesProblem(page, "data-by", "60 groups, and the page takes 5");
}, {
  serve: `file.copy(system.file("app", package = "unseen"), tempdir(), recursive = TRUE);
          options(unseen.app_limits = list(assemblages = 5));
          shiny::runApp(file.path(tempdir(), "app"))`.replace(/\n\s*/g, " "),
  env: { LC_ALL: "C" },
});
