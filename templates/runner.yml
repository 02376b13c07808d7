# The machine on which Briefwright's work and verify jobs run your commands.
# yamllint disable
# After a change here, run `briefwright init`, which writes it into both jobs of the workflow.
# The keys are those of any job: runs-on, container, services, env, steps and cache-mode.
# Commands see a variable only if command_env in briefwright.yml names it.
# prettier-ignore
---
