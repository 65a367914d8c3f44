"""What goes to the browser: the page, its scripts, and runs packed as scenes."""
