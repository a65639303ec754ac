"""A command's work as a graph of tasks, done in this process or on a pool of processes."""
