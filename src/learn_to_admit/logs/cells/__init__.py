"""From columns of text to numbers, times, durations and meanings."""
