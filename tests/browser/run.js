// Usage: node run.js [pattern]. Runs the tests whose names match, against the installed package.

import "./quick.test.js";
import "./data.test.js";
import "./collection.test.js";
import "./analyses.test.js";
import "./access.test.js";
import { runTests } from "./harness.js";

await runTests(process.argv[2] ?? "");
