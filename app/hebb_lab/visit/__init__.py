"""What exists once for each visitor: their choices, their link, and what their actions do."""
