name: Briefwright
description: Turns an issue into reviewed pull requests that prove themselves.
branding:
  icon: check-square
  color: blue
inputs:
  step:
    description: "Which job of the Briefwright workflow this is: control, work, verify or publish."
    required: true
  run:
    description: The workflow's `run` input. Needed by work, verify and publish.
    required: false
  needs:
    description: For publish, the job's `needs` as JSON. It saves asking GitHub, whose answers can lag.
    required: false
  token:
    description: A token that can write for control and publish, and one that can only read for work and verify.
    required: false
    default: ${{ github.token }}
  workflow-token:
    description: Leave at its default. It shows whether `token` is the workflow's own, whose pull requests start no CI.
    required: false
    default: ${{ github.token }}
outputs:
  result:
    description: For work and verify, the file or folder to upload as the job's artifact.
  verify:
    description: For work, "true" when there is something for the verify job to judge.
runs:
  using: node24
  main: dist/action/main.js
