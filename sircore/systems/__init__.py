"""A model, written once as a plain function of time, state and parameters."""

from sircore.systems.base import System
from sircore.systems.flows import Flow
from sircore.systems.maps import Map

__all__ = ["Flow", "Map", "System"]
