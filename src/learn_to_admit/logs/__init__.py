"""From a real system's log to its service rate, by stages: tables → cells → shapes → rates."""
