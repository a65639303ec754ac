"""Fixed points of maps and equilibria of flows: stability, bifurcations, normal forms."""
