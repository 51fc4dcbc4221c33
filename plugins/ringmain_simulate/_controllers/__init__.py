"""Master controllers: their interface, and the two that Ringmain ships."""
