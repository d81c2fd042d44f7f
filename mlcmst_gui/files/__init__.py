"""Files in the window: the preview that settles how a file is read, and recovery after a crash."""
