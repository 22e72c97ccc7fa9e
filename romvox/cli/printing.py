from romvox.cli import print_lines as print_lines  # MOVED
