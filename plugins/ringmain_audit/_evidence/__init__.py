"""The plant as it is, from its file, its logs and its timed tests together."""
