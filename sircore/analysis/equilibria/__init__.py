"""The equilibria of flows, their stability and their bifurcations."""
