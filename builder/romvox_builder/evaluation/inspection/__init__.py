"""What a voice holds and lacks."""
