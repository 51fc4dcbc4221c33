"""`ringmain compare`: a plant, its scenarios and other files, side by side."""
