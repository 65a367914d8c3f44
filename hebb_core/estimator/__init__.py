"""What `Network` needs beside learning: checks of its rows, and scikit-learn's conventions."""
