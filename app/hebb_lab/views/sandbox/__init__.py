"""The sandbox: with two inputs, the whole paper is one picture."""
