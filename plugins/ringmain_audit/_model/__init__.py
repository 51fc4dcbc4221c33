"""Changed copies of a plant, and how each runs."""
