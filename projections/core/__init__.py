"""What every rule is built from: exact numbers, workings, runs of days and the events in force."""
