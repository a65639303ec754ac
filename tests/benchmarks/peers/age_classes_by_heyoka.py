"""The largest exponent of the model in age classes, by heyoka's batch Taylor integrator."""

import heyoka as hy
import numpy as np

from sircore.integrate.stepper import generic_vectors
from tests.support.age_classes import BETA0, rates, tangent_rates

# Years between renormalisations: a long tangent would loosen the control of the state's error.
PAUSE = 10


class _Contacts:
    """A matrix whose products are heyoka's long sums, which are faster than nested ones."""

    def __init__(self, matrix):
        self.rows = matrix.tolist()

    def __matmul__(self, vector):
        sums = [hy.sum([c * x for c, x in zip(row, vector, strict=True)]) for row in self.rows]
        return np.array(sums, object)


class AgeClassesByHeyoka:
    """Its tolerance is absolute below 1, and no variable comes near that."""

    def __init__(self, contacts, *, batch, tolerance):
        self.label, self.batch = f"batch {batch}; tolerance {tolerance:.0e}", batch
        names = np.array([hy.expression(f"x{k}") for k in range(6 * len(contacts))], object)
        (s, e, i, *tangent), matrix = names.reshape(6, -1), _Contacts(contacts)
        beta = np.array([BETA0 * (1 + hy.par[0] * hy.cos(2 * np.pi * hy.time))], object)
        sides = [*rates(beta, s, e, i, matrix), *tangent_rates(beta, s, i, *tangent, matrix)]
        self.integrator = hy.taylor_adaptive_batch(
            list(zip(names, np.concatenate(sides), strict=True)),
            np.ones((len(names), batch)),
            pars=np.zeros((1, batch)),
            tol=tolerance,
            fast_math=True,
            force_avx512=True,
        )

    def __call__(self, starts, beta1, **times):
        cells = np.resize(np.arange(len(starts)), -(-len(starts) // self.batch) * self.batch)
        batches = cells.reshape(-1, self.batch)
        exponents = [self._batch(starts[some], beta1[some], **times) for some in batches]
        return np.concatenate(exponents)[: len(starts)]

    def _batch(self, starts, beta1, *, transient, duration):
        integrator, size = self.integrator, starts.shape[1]
        state, tangent = integrator.state[:size], integrator.state[size:]
        state[:], tangent[:] = starts.T, generic_vectors(1, size).T * starts.max()
        integrator.pars[:] = beta1
        integrator.set_time(0.0)
        growth = np.zeros(self.batch)
        for year in range(0, transient + duration, PAUSE):
            integrator.propagate_until(float(year + PAUSE))
            stretch = np.linalg.norm(tangent, axis=0) / starts.max()
            tangent /= stretch
            growth += np.log(stretch) * (year >= transient)
        return growth / duration
