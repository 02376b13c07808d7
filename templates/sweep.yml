# Briefwright's sweep for events that were missed.
# yamllint disable
# Briefwright switches it on while a feature is under way and off afterwards, so that an idle repository runs nothing.
# It is a workflow of its own because GitHub turns off a public repository's scheduled workflows after 60 idle days.
# prettier-ignore
---
name: Briefwright sweep

on:
  schedule:
    - cron: "23 * * * *"

permissions: {}

jobs:
  # The hosted app sweeps by itself.
  control:
    if: vars.BRIEFWRIGHT_EVENTS != 'app'
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      actions: write
      checks: write
      contents: write
      issues: write
      pull-requests: write
      statuses: read
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event.repository.default_branch || github.ref }}
          sparse-checkout: .github/briefwright
          persist-credentials: false
      - id: app
        if: vars.BRIEFWRIGHT_APP_ID
        uses: actions/create-github-app-token@v3
        with:
          client-id: ${{ vars.BRIEFWRIGHT_APP_ID }}
          private-key: ${{ secrets.BRIEFWRIGHT_APP_KEY }}
      - uses: ./.github/briefwright
        with:
          step: control
          token: ${{ steps.app.outputs.token || github.token }}
        env:
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          ANTHROPIC_BASE_URL: ${{ vars.ANTHROPIC_BASE_URL }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
          OPENAI_BASE_URL: ${{ vars.OPENAI_BASE_URL }}
