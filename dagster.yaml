# `packedbed serve` and `dev` copy this file into their Dagster home once; edit the copy.
# Run history, logs and schedule state are kept in SQLite files beside it.
telemetry:
  enabled: false
nux:
  enabled: false

# Runs hand values from step to step through the same files, so they take turns.
concurrency:
  runs:
    max_concurrent_runs: 1
run_coordinator:
  module: dagster.core.run_coordinator
  class: QueuedRunCoordinator
  config:
    dequeue_interval_seconds: 2

# A build that hangs must not hold the queue for ever.
run_monitoring:
  enabled: true
  max_runtime_seconds: 1800

retention:
  sensor:
    purge_after_days:
      skipped: 1
