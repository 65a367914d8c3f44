"""The parts of `Network`: checks of its rows, its learning, and scikit-learn's conventions."""
