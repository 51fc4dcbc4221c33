"""The tables and plots of an audit."""
