"""What the loggers' files show: each machine's power, the air that it gave, and its cycles."""
