"""A system's equations as MathML, which browsers draw with no script or font from elsewhere."""

import sympy
from markupsafe import Markup

from reproductions.audit.model.experiment import spelt
from sircore import Flow
from sircore.systems import System

_RATE = "<mfrac><mrow><mi>d</mi>{}</mrow><mrow><mi>d</mi><mi>t</mi></mrow></mfrac>"
_NEXT = "<msub>{}<mtext>next</mtext></msub>"
_PULSED = "<msub>{}<mtext>after a pulse</mtext></msub>"


def mathml(system: System) -> list[Markup]:
    """One line for each equation. A Piecewise is given a name, and a line for each of its cases."""
    names = {p: sympy.Symbol(spelt(p.name)) for p in system.parameters}
    equations = sympy.Tuple(*system.equations, *(system.pulse or ()))
    equations = equations.xreplace(names | {sympy.Float(1): sympy.S.One})
    pieces = sympy.ordered(equations.atoms(sympy.Piecewise))
    switches = dict(zip(pieces, sympy.numbered_symbols("phi", start=1), strict=False))
    forms = [_RATE if isinstance(system, Flow) else _NEXT, *([_PULSED] if system.pulse else [])]
    lefts = [form.format(_drawn(variable)) for form in forms for variable in system.state]
    lines = [
        f"{left}<mo>=</mo>{_drawn(equation)}"
        for left, equation in zip(lefts, equations.xreplace(switches), strict=True)
    ]
    for piecewise, name in switches.items():
        for value, when in piecewise.args:
            word, test = ("otherwise", "") if when is sympy.true else ("if", _drawn(when))
            case = f"<mtext>&nbsp;&nbsp;{word}&nbsp;</mtext>{test}"
            lines.append(f"{_drawn(name)}<mo>=</mo>{_drawn(value)}{case}")
    return [Markup(f'<math displaystyle="true">{line}</math>') for line in lines]


def _drawn(expression: sympy.Basic) -> str:
    markup = sympy.mathml(expression, printer="presentation")
    return markup.replace("<mo>-", "<mo>\N{MINUS SIGN}").replace("<mn>-", "<mn>\N{MINUS SIGN}")
