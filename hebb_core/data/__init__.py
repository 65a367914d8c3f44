"""What a network sees: Gaussian input, or a table brought to the paper's scale."""
