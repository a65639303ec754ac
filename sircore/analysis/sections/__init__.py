"""Where a flow crosses a surface, and the periods and cycles that follow from that."""
