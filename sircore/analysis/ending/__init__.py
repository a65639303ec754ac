"""End a cell early, once it is shown to be on a stable cycle."""
