"""From a real system's log to its service rate: file → cells → log → observations → estimate."""
