"""What every reader fills in: the draft of an instance, and the parsers of its values."""
