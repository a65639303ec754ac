"""What is found: measured claims, their records, and the results that are committed."""
