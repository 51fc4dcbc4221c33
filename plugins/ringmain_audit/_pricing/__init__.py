"""What the measures and the leaks are worth in a year, and how sure that is."""
