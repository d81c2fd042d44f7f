"""What the window does: searching, comparing, editing, opening, saving and exporting."""
