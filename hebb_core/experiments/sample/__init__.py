"""One sample in slow motion: activity settles, and then each synapse changes."""
