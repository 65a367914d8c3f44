"""How visitors share one process: jobs, turns on the cores, caches and limits."""
