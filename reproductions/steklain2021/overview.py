"""What a reader of the report needs before the details."""

from reproductions.audit import Quantity

SAYS = (
    "Seasonal epidemics are chaotic over a wide region. Vaccinating newborns reduces the chaos and "
    "stops later waves."
)
FINDING = "What is marked as chaos is mostly stable; the results on waves largely hold"

EQUATIONS = [
    "ds/dt = -R0*(1 + delta*sin(2*pi*omega*t))*i*s - mu*s + (1 - p)*mu",
    "di/dt = R0*(1 + delta*sin(2*pi*omega*t))*i*s - i - mu*i",
    "dr/dt = i - mu*r",
    "dv/dt = p*mu - mu*v",
]

SYMBOLS = {
    "t": Quantity("time", units="infectious periods"),
    "s": Quantity("susceptible share of the people"),
    "i": Quantity("infectious share"),
    "r": Quantity("recovered share"),
    "v": Quantity("vaccinated share"),
    "R0": Quantity("basic reproduction number"),
    "delta": Quantity("seasonality: how strongly the contact rate swings"),
    "p": Quantity("share of newborns who are vaccinated"),
    "mu": Quantity("birth and death rate; the paper gives no unit"),
    "omega": Quantity("frequency of the seasons", units="per infectious period"),
}

TERMS = {
    "SALI": "an indicator that falls to zero as two small disturbances align",
    "tangent vector": "a small disturbance that is followed along an orbit",
}
