"""What exists once in a server's process, for all visitors: sessions, turns, jobs and the cache."""
