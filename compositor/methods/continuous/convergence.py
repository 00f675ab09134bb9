"""Learn the prior and the observers' noise in rounds, until the series stays where it is."""

from dataclasses import replace

import numpy as np

from compositor.methods.continuous import matrices
from compositor.methods.continuous.evidence import Evidence, Posterior
from compositor.methods.continuous.smoother import Smoother, Solution
from compositor.numerics.drawings import Floats, Mask

MOST_ROUNDS = 60
_MOST_MOMENTUM = 0.8
_SHRINKAGE = 0.1


def converge(
    smoother: Smoother, calibrated: Floats, tolerance: float, fewest_rounds: int = 1
) -> tuple[Posterior, bool]:
    """Run rounds until the series stops moving. Returns the posterior of the Sun, and whether it converged.

    `calibrated` is the observers' noise as the joint method found it. The rounds end when one of them moves the
    observed days by no more than `tolerance`, as an RMS in σ.

    A plain test for the end could fall either way on another processor, and the results would differ by a whole round.
    So the rounds fade out: within twice the tolerance their pace drops, and at the tolerance it is 0. The result is
    then a continuous function of the moves.
    """
    observed = smoother.evidence.observers_a_day(smoother.days) > 0
    solution, pace = smoother.solve(), 1.0
    earlier_prior, earlier_noise = smoother.prior, smoother.evidence.noise
    for number in range(MOST_ROUNDS):
        # EM creeps where drawings are sparse, so each step goes on past its goal, the way it came (Nesterov's momentum).
        onward = 1 + min(number / (number + 3), _MOST_MOMENTUM)
        noise = _noise_learnt(smoother, solution, calibrated)
        ahead = _noise_towards(earlier_noise, noise, onward)
        smoother.evidence = replace(smoother.evidence, noise=_noise_towards(smoother.evidence.noise, ahead, pace))
        earlier_noise = noise
        smoother.follow(solution.posterior, pace)
        if smoother.can_learn:
            prior = smoother.prior_learnt(solution, _SHRINKAGE)
            smoother.prior = smoother.prior.towards(earlier_prior.towards(prior, onward), pace)
            earlier_prior = prior

        before, solution = solution.posterior, smoother.solve()
        if number + 1 >= fewest_rounds:
            pace -= max(2 - _move(before, solution.posterior, observed) / tolerance, 0)
        if pace <= 0:
            break
    return solution.posterior, pace <= 0


def _move(before: Posterior, after: Posterior, observed: Mask) -> float:
    """How far values and their σ have moved, as an RMS in σ."""
    sigma_before, sigma = (np.sqrt(matrices.diagonal(each.covariance)) for each in (before, after))
    moves = np.hypot(after.mean - before.mean, sigma - sigma_before) / sigma
    return float(np.sqrt(np.sum(moves[observed] ** 2) / max(observed.sum(), 1)))


def _noise_learnt(smoother: Smoother, solution: Solution, calibrated: Floats) -> Floats:
    """The observers' noise after one round.

    From day to day, a restless Sun looks like noisy observers. The joint calibration compares drawings of the same day,
    and so cannot be misled in this way. The network's noise is therefore drawn back to the calibrated one, the more so
    the more drawings share their day with another.
    """
    evidence = smoother.evidence
    noise = evidence.noise_learnt(solution.posterior, solution.of_drawings, smoother.estimate, calibrated)
    log_excess = np.log(noise / calibrated)[:, evidence.observer].mean(axis=1, keepdims=True)
    return np.asarray(noise * np.exp(-_share_in_company(evidence) * np.maximum(log_excess, 0)))


def _share_in_company(evidence: Evidence) -> float:
    """The share of the drawings whose day has another drawing too."""
    return float(np.mean(np.bincount(evidence.day)[evidence.day] > 1))


def _noise_towards(start: Floats, goal: Floats, share: float) -> Floats:
    return np.asarray(start * (goal / start) ** share)
