from romvox.io.textfile import read_json as read_json  # MOVED
