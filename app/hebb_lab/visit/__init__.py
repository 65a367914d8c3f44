"""What exists once for each visitor: their choices, their run, and the link that spells them."""
