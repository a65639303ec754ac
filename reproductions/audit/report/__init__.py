"""The files that a run writes: figures, tables, exports, and the report with its comparison."""
