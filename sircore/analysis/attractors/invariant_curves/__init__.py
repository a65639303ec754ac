"""Count the invariant curves in the section of a quasi-periodically forced orbit."""
