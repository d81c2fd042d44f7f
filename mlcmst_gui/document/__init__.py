"""The sketch being edited, its undoable edits, and how it is being looked at."""
