"""What the self-contained HTML pages share: markup, style and embedded media."""
