import { graphqlRoute } from "../graphql/route.ts";
import { accountRoutes } from "./accounts.ts";
import { actionRoutes } from "./actions.ts";
import { checkRoutes } from "./checks.ts";
import { commentRoutes } from "./comments.ts";
import { commitRoutes } from "./commits.ts";
import { contentRoutes } from "./contents.ts";
import { gitDataRoutes } from "./git-data.ts";
import { issueRoutes } from "./issues.ts";
import { labelRoutes } from "./labels.ts";
import { pullRoutes } from "./pulls.ts";
import { reviewRoutes } from "./reviews.ts";
import type { Route } from "./route.ts";
import { settingRoutes } from "./settings.ts";

/** The first match wins: `issues/comments` comes before `issues/{number}`, and a commit's check runs before the commit. */
export const ROUTES: Route[] = [
  graphqlRoute,
  ...accountRoutes,
  ...commentRoutes,
  ...issueRoutes,
  ...labelRoutes,
  ...checkRoutes,
  ...commitRoutes,
  ...contentRoutes,
  ...gitDataRoutes,
  ...pullRoutes,
  ...reviewRoutes,
  ...actionRoutes,
  ...settingRoutes,
];
