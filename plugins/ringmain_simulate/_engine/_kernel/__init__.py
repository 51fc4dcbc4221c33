"""The compiled loop. It allocates nothing, and knows equipment only as tables."""
