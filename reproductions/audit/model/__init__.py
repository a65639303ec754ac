"""What a paper is made of: its experiments, figures, tables, claims and conclusions."""
