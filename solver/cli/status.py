"""Exit statuses other than 0. The last two are the ones that shells use."""

NO_VALID_TREE = 1
BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
