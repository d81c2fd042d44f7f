"""The editable drawing in the middle of the window."""
