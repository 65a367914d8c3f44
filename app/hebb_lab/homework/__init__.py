"""The files that students hand in, as their teacher reads them. docs/homework.md has the format."""
