# yaml-language-server: $schema=./briefwright/config.schema
# yamllint disable
# Briefwright's settings. Every key is optional; `briefwright doctor` checks this file.
# Steps, services, variables and the runner for your commands go in briefwright-runner.yml.
# prettier-ignore
---
format: 1
agent: claude # claude, codex, copilot, gemini, opencode, { acp: [my-agent, --acp] } or { command: [my-agent] }
profile: balanced # max, quality, balanced or budget: which models plan, work and review
merge: manual # auto merges each proven task PR into the feature branch

budget: # in US dollars
  feature_usd: 25
  daily_usd: 100

# Commands that prepare a fresh checkout.
# setup:
#   - npm ci

# The repository's own checks. Every task must pass them.
# checks:
#   lint: npm run lint
#   tests: npm test
