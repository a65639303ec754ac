"""Small systems whose behaviour is known."""

import math

from sympy import cos, pi, sin

from sircore import Flow, Map


@Map
def logistic(n, x, *, r=4.0):
    return r * x * (1 - x)


@Map
def henon(n, x, y, *, a=1.4, b=0.3):
    return 1 - a * x**2 + y, b * x


def _lorenz(t, x, y, z, *, sigma=10.0, rho=28.0, beta=8 / 3):
    return sigma * (y - x), x * (rho - z) - y, x * y - beta * z


def _sir(t, s, i, *, beta0=1250.0, beta1=0.1, gamma=73.0, mu=0.02):
    infections = beta0 * (1 + beta1 * cos(2 * pi * t)) * s * i
    return mu - infections - mu * s, infections - (gamma + mu) * i


def _decay(t, x, *, rate=1.0, forcing=0.0):
    return -rate * x + forcing * cos(t)


lorenz, sir, decay = Flow(_lorenz, dt=0.005), Flow(_sir, dt=1e-3), Flow(_decay, dt=0.01)


def _rossler(t, x, y, z, *, a=0.2, b=0.2, c=5.7):
    return -y - z, x + a * y, b + z * (x - c)


def _spring(t, x, y, *, damping=0.0, rest=0.0):
    return y, rest - x - damping * y


def _pendulum(t, theta, v, *, gravity=1.0, damping=0.5, torque=1.5):
    return v, torque - gravity * sin(theta) - damping * v


rossler, spring = Flow(_rossler, dt=0.01), Flow(_spring, dt=0.01)
pendulum = Flow(_pendulum, dt=0.01, angles={"theta": 2 * pi})


def rings(t, x, y):
    """Limit cycles at the squared radii 1 and 3, with an unstable one between them."""
    square = x**2 + y**2
    growth = -(square - 1) * (square - 2) * (square - 3) / 4
    return growth * x - y, growth * y + x


def lorenz_84(t, x, y, z):
    """An equilibrium, a limit cycle and chaos coexist."""
    return (
        0.255 * (6.886 - x) - y**2 - z**2,
        x * y - y - 4 * x * z + 1.347,
        4 * x * y + x * z - z,
    )


GOLDEN = math.pi * (math.sqrt(5) - 1)


def shaken_logistic(n, x, *, r=3.2, size=1e-3, w=GOLDEN):
    return (r + size * cos(w * n)) * x * (1 - x)
