"""A plant through time: its network as tables, and the compiled loop that integrates it."""
