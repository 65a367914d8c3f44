"""Continues a run far beyond its samples, by following the learning rule's average."""
