# Briefwright workflow, version 2.
# yamllint disable
# Keep it at .github/workflows/briefwright.yml on the default branch. Put your own steps, services, variables and runner
# in .github/briefwright-runner.yml and run `briefwright init`, which can then keep this file up to date.
# prettier-ignore
---
name: Briefwright
# Briefwright finds its runs by this name.
run-name: ${{ inputs.run && format('Briefwright {0}', inputs.run) || 'Briefwright' }}

on:
  issue_comment:
    types: [created, edited]
  issues:
    types: [labeled, edited, closed, reopened, transferred, deleted]
  pull_request:
    types: [closed, reopened, edited]
  pull_request_review:
    types: [submitted]
  # Name your own CI workflows here, so that their result on a task's pull request is acted on at once.
  workflow_run:
    workflows: [CI]
    types: [completed]
    branches: ["briefwright/**", "!briefwright/state"]
  push:
    branches: ["briefwright/**", "!briefwright/state"]
  check_run:
    types: [rerequested, requested_action, completed]
  status:
  workflow_dispatch:
    inputs:
      run:
        description: Set by Briefwright. Leave it empty to sweep for anything that was missed.
        type: string

permissions: {}

# A run that was dispatched twice waits for its twin, and then finds nothing left to pay for.
concurrency:
  group: briefwright-${{ inputs.run || github.run_id }}

jobs:
  # Reads what is true now and decides what follows. It runs no repository code.
  # With the hosted app, set the variable BRIEFWRIGHT_EVENTS to "app" to keep this job for sweeps by hand.
  # Each job is billed as a minute at least, so the condition sends away every event that cannot matter: the bot's own
  # acts, the push of a merge, and the merge that closes the feature's issue, whose own event is enough.
  control:
    if: >-
      (vars.BRIEFWRIGHT_EVENTS != 'app' || github.event_name == 'workflow_dispatch') && !inputs.run && (
        github.event_name == 'workflow_dispatch' ||
        (github.event_name == 'workflow_run' && github.event.workflow_run.conclusion != 'action_required') ||
        (github.event_name == 'issue_comment' && github.event.sender.type != 'Bot' && (
          contains(github.event.comment.body, '/brief') || contains(github.event.comment.body, '／brief') ||
          contains(github.event.comment.body, '/brıef') || contains(github.event.comment.body, '/brİef') ||
          contains(github.event.comment.body, 'ｒｉｅｆ') || contains(github.event.comment.body, 'ＲＩＥＦ') ||
          contains(github.event.issue.labels.*.name, 'brief:interview') || contains(github.event.issue.labels.*.name, 'briefwright'))) ||
        (github.event_name == 'issues' && (github.event.label.name == 'brief:plan' ||
          (github.event.action != 'labeled' && contains(github.event.issue.labels.*.name, 'briefwright')))) ||
        (startsWith(github.event_name, 'pull_request') && startsWith(github.event.pull_request.head.ref, 'briefwright/') &&
          github.event.pull_request.head.repo.full_name == github.repository &&
          (github.event.action != 'edited' || github.event.changes.base) &&
          !(github.event.sender.type == 'Bot' && github.event.sender.login == github.event.pull_request.user.login) &&
          !(github.event.action == 'closed' && github.event.pull_request.merged &&
            github.event.pull_request.base.ref == github.event.repository.default_branch &&
            !contains(github.event.pull_request.head.ref, '--') && contains(github.event.pull_request.body, 'Closes #'))) ||
        (github.event_name == 'push' && github.event.sender.type != 'Bot' && !(
          github.event.head_commit.committer.name == 'GitHub' && (
            startsWith(github.event.head_commit.message, 'Merge pull request #') || contains(github.event.head_commit.message, ' (#')))) ||
        (github.event_name == 'check_run' && github.event.action != 'completed' &&
          startsWith(github.event.check_run.external_id, 'briefwright:')) ||
        (github.event_name == 'check_run' && github.event.action == 'completed' &&
          !startsWith(github.event.check_run.external_id, 'briefwright:') &&
          startsWith(github.event.check_run.check_suite.head_branch, 'briefwright/') &&
          github.event.check_run.check_suite.head_branch != 'briefwright/state') ||
        (github.event_name == 'status' && github.event.state != 'pending' &&
          contains(join(github.event.branches.*.name), 'briefwright/') &&
          !contains(github.event.branches.*.name, 'briefwright/state') &&
          !contains(github.event.branches.*.name, github.event.repository.default_branch)))
    runs-on: ubuntu-latest
    timeout-minutes: 15
    concurrency:
      group: briefwright-control-${{ github.event.issue.number || github.run_id }}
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

  # Runs the agent. It holds the model key and a token that can only read. A run that only verifies skips it.
  work:
    if: inputs.run && !endsWith(inputs.run, '-verify')
    runs-on: ubuntu-latest
    timeout-minutes: 350
    # On github.com, put `cache-mode: none` in briefwright-runner.yml, so that no job here can write to your caches.
    # It is off because GitHub's published workflow parser and actionlint do not know the key.
    permissions:
      actions: read
      contents: read
    outputs:
      verify: ${{ steps.work.outputs.verify }}
      artifact: ${{ steps.upload.outputs.artifact-id }}
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event.repository.default_branch }}
          persist-credentials: false
      # The steps of briefwright-runner.yml go here, and in the verify job.
      # Codex's sandbox needs this on Ubuntu 24.04:
      # - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - id: work
        uses: ./.github/briefwright
        with:
          step: work
          run: ${{ inputs.run }}
        env:
          CLAUDE_CODE_OAUTH_TOKEN: ${{ secrets.CLAUDE_CODE_OAUTH_TOKEN }}
          ANTHROPIC_API_KEY: ${{ secrets.ANTHROPIC_API_KEY }}
          ANTHROPIC_BASE_URL: ${{ vars.ANTHROPIC_BASE_URL }}
          OPENAI_API_KEY: ${{ secrets.OPENAI_API_KEY }}
          OPENAI_BASE_URL: ${{ vars.OPENAI_BASE_URL }}
      - id: upload
        if: always() && steps.work.outputs.result
        uses: actions/upload-artifact@v6
        with:
          name: briefwright-work
          path: ${{ steps.work.outputs.result }}
          retention-days: 14

  # Judges the change on a clean runner, with no secrets.
  verify:
    needs: work
    if: >-
      !cancelled() && !failure() && (needs.work.outputs.verify == 'true' || endsWith(inputs.run, '-verify'))
    runs-on: ubuntu-latest
    timeout-minutes: 120
    permissions:
      contents: read
    outputs:
      artifact: ${{ steps.upload.outputs.artifact-id }}
    steps:
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event.repository.default_branch }}
          persist-credentials: false
      - if: needs.work.result != 'skipped'
        uses: actions/download-artifact@v7
        with:
          name: briefwright-work
          path: ${{ runner.temp }}/briefwright-work
      - id: verify
        uses: ./.github/briefwright
        with:
          step: verify
          run: ${{ inputs.run }}
      - id: upload
        if: always() && steps.verify.outputs.result
        uses: actions/upload-artifact@v6
        with:
          name: briefwright-verify
          path: ${{ steps.verify.outputs.result }}
          overwrite: true
          retention-days: 14

  # Commits, opens the pull request, posts the check runs and starts what comes next. It runs no repository code.
  # With the hosted app, set the variable BRIEFWRIGHT_PUBLISH to "app" to let the app do this instead.
  publish:
    needs: [work, verify]
    if: always() && inputs.run && vars.BRIEFWRIGHT_PUBLISH != 'app'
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
          ref: ${{ github.event.repository.default_branch }}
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
          step: publish
          run: ${{ inputs.run }}
          needs: ${{ toJSON(needs) }}
          token: ${{ steps.app.outputs.token || github.token }}
