// One file, so that GitHub's descriptions are loaded and compiled once.
import "./access.cases.ts";
import "./conversation.cases.ts";
import "./git.cases.ts";
import "./pulls.cases.ts";
import "./reviews.cases.ts";
import "./ci.cases.ts";
import "./graphql.cases.ts";
import "./runner.cases.ts";
import "./traffic.cases.ts";
import "./unverified.cases.ts";
