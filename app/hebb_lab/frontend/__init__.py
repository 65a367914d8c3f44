"""What every page and plot is made of: colours, wording, templates and scripts."""
