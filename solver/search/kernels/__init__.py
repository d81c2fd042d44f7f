"""Compiled hot loops. They release the GIL, allocate nothing, and work on arrays of named records."""
