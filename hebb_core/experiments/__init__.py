"""What is built on runs: the paper's figures, the dropout map, and the inside of one sample."""
