"""The release number of all three packages."""

VERSION = "1.0.0"
