# The GitHub App's manifest. `briefwright serve` offers to register it when it has no credentials.
name: Briefwright
description: Turns an issue into reviewed pull requests that prove themselves.
# GitHub requires a home page. Put your own here.
url: https://example.com
public: false

default_events:
  - check_run
  - issue_comment
  - issues
  - pull_request
  - pull_request_review
  - pull_request_review_comment
  - push
  - status
  - workflow_run

default_permissions:
  # Start, cancel and read runs, and switch the sweep on and off
  actions: write
  # Post proof, checks and guard
  checks: write
  # The state branch, documents, task commits and merges
  contents: write
  # Comments, labels and backlog issues
  issues: write
  # Who may write
  metadata: read
  # Feature and task pull requests
  pull_requests: write
  # CI that reports with commit statuses, which a private repository hides otherwise
  statuses: read
