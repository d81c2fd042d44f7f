"""Files in and out: one module per format, over one tolerant table reader. `opening` picks the reader."""
