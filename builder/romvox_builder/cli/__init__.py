"""The subcommands that need the builder."""
