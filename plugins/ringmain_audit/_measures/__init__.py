"""The measures: each makes a changed copy of a plant."""
