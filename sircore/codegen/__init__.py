"""Write a system's equations, their tangents and RK4 as the statements of a kernel."""
