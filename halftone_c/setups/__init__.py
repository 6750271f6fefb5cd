"""Set-ups: a job's tables and method as bytes that C reads in place."""
