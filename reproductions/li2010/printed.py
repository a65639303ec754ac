"""The paper's formulas as they are printed and, where Eq. 1.3 gives others, as they should be."""

# A table holds the right-hand sides of some formulas, by their left-hand sides.

# Section 1.
EQ_1_1 = {"dS/dt": "r*S*(1 - S/K) - beta*S**2*I", "dI/dt": "beta*S**2*I - d*I"}
EQ_1_2 = {"dS/dtau": "a*S*(1 - S/K) - b*S**2*I", "dI/dtau": "b*S**2*I - I"}
EQ_1_3 = {"S[n + 1]": "(a + 1)*S_n - c*S_n**2 - b*S_n**2*I_n", "I[n + 1]": "b*S_n**2*I_n"}

# Section 2.
FIXED_POINTS = {
    "S0": "0",
    "I0": "0",
    "S1": "a/c",
    "I1": "0",
    "S2": "1/sqrt(b)",
    "I2": "(a*sqrt(b) - c)/b",
}
JACOBIAN_AT_E1 = {
    "J[1, 1]": "1 - a",
    "J[1, 2]": "-b*a**2/c**2",
    "J[2, 1]": "0",
    "J[2, 2]": "b*a**2/c**2",
}

# The proof of Theorem 2.1.
EQ_2_1 = {
    "xi[n + 1]": (
        "(1 - a)*xi_n - eta_n - c*xi_n**2 - a**2/c**2*mu_n*eta_n - 2*c/a*xi_n*eta_n"
        " - c**2/a**2*xi_n**2*eta_n - 2*a/c*xi_n*mu_n*eta_n - mu_n*xi_n**2*eta_n"
    ),
    "eta[n + 1]": (
        "eta_n + 2*c/a*xi_n*eta_n + a**2/c**2*mu_n*eta_n + c**2/a**2*xi_n**2*eta_n"
        " + mu_n*xi_n**2*eta_n + 2*a/c*xi_n*mu_n*eta_n"
    ),
    "mu[n + 1]": "mu_n",
}
_F2_FIRST_TERMS = "a**2/c**2*v_n*delta_n + 2*c/a*(u_n + v_n)*v_n + 2*a/c*v_n*delta_n*(u_n + v_n)"
TRANSCRITICAL_F = {
    "f1": (
        "c*(a - 2)*v_n**2/a - c*u_n**2 - 2*c*u_n*v_n/a + a**2*(a - 1)*v_n*delta_n/c**2"
        " + 2*a*(a - 1)*v_n*delta_n/c*(u_n + v_n)"
        " + (a - 1)*(c**2/a**2 + delta_n)*v_n*(u_n + v_n)**2"
    ),
    "f2": f"{_F2_FIRST_TERMS} + (c**2/a**2 + delta_n)*(u_n + v_n)**2",
}
TRANSCRITICAL_F_REWRITTEN = {"f2": f"{_F2_FIRST_TERMS} + (c**2/a**2 + delta_n)*v_n*(u_n + v_n)**2"}
REDUCED_MAP = (
    "v_n + 2*c/a*v_n**2 + a**2/c**2*v_n*delta_n + c**2*(3*a - 4)/a**3*v_n**3"
    " + 2*(2*a - 1)/c*v_n**2*delta_n"
)

# The proof of Theorem 2.2.
EQ_2_2 = {
    "xi[n + 1]": (
        "-xi_n - 4*b/c**2*eta_n - c*xi_n**2 - xi_n*mu_n - 4*b/c**2*mu_n*eta_n - 4*b/c*xi_n*eta_n"
        " - b*xi_n**2*eta_n - 2*b/c*xi_n*mu_n*eta_n - b/c**2*mu_n**2*eta_n"
    ),
    "mu[n + 1]": "-mu_n",
    "eta[n + 1]": (
        "4*b/c**2*eta_n + 4*b/c*xi_n*eta_n + 4*b/c**2*mu_n*eta_n + b*xi_n**2*eta_n"
        " + 2*b/c*xi_n*mu_n*eta_n + b/c**2*mu_n**2*eta_n"
    ),
}
EQ_2_2_REWRITTEN = {"mu[n + 1]": "mu_n"}
FLIP_F = {
    "f1": (
        "-c*u_n**2 - c*u_n*v_n - u_n*delta_n + c**2/4*v_n**3 + 1/4*v_n*delta_n**2"
        " + c**2/2*u_n*v_n*(1/2*u_n + v_n) + c/2*delta_n*v_n*(u_n + v_n)"
    ),
    "f2": (
        "4*b/c**2*v_n*delta_n + 4*b/c*v_n*(u_n + v_n) + 2*b/c*v_n*delta_n*(u_n + v_n)"
        " + b*v_n*(u_n + v_n)**2 + b/c**2*v_n*delta_n**2"
    ),
}

# The proof of Theorem 2.5.
EQ_2_3 = {
    "xi[n + 1]": (
        "(1 - a)*xi_n - eta_n - a*sqrt(b)*xi_n**2 - 2*sqrt(b)*xi_n*eta_n - b*xi_n**2*eta_n"
    ),
    "eta[n + 1]": (
        "(2*a - 2*c/sqrt(b))*xi_n + eta_n + (a*sqrt(b) - c)*xi_n**2 + 2*sqrt(b)*xi_n*eta_n"
        " + b*xi_n**2*eta_n"
    ),
}
HOPF_MULTIPLIERS = {
    "Re(lambda_)": "(2 - a)/2",
    "abs(lambda_)": "sqrt(a + 1 - 2*c/sqrt(b))",
    "a0": "2*c/sqrt(b)",
    "rate": "1/2",
}
# Twice the imaginary part of E2's multipliers, and the same times sqrt(b).
ROOT, ROOT_B = "sqrt(8*a - a**2 - 8*c/b*sqrt(b))", "sqrt(8*a*b - a**2*b - 8*c*sqrt(b))"
HOPF_F = {
    "f1": f"{ROOT_B}*u_n*v_n + a*b/2*u_n**3 - b/2*{ROOT}*u_n**2*v_n",
    "f2": f"-c*u_n**2 + {ROOT_B}*u_n*v_n - a*b/2*u_n**3 + b/2*{ROOT}*u_n**2*v_n",
}
HOPF_F_REWRITTEN = {
    "f1": f"-{HOPF_F['f1']}",
    "f2": (
        f"-2*c/{ROOT}*u_n**2 + (2 - a)*sqrt(b)*u_n*v_n - (2 - a)*a*b/(2*{ROOT})*u_n**3"
        " + b/2*(2 - a)*u_n**2*v_n"
    ),
}
_ROOT_IN_L21 = "sqrt(8*a - a**2 - 8*c/sqrt(b))"
HOPF_L = {
    "Re(l20)": f"{ROOT_B}/4",
    "Im(l20)": f"1/4*(-c - {ROOT_B})",
    "Re(l11)": "0",
    "Im(l11)": "-c/2",
    "Re(l02)": f"-{ROOT_B}/4",
    "Im(l02)": f"1/4*(-c + {ROOT_B})",
    "Re(l21)": f"3*a*b/16 + b*{_ROOT_IN_L21}/16",
    "Im(l21)": f"1/16*(-3*a*b + b*{_ROOT_IN_L21})",
}
