"""The `mlcmst` command. Each subcommand is imported only when it runs, so that --help answers at once."""
