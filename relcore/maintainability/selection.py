"""Which model the repairs can bear: its terms, and its number of processes."""

from dataclasses import replace

import numpy as np

from relcore.core.errors import RelcoreError
from relcore.core.progress import announce
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import count, quoted
from relcore.maintainability.checks import effect_test
from relcore.maintainability.likelihood import Likelihood
from relcore.maintainability.problem import Problem
from relcore.maintainability.search import Optimum, best_of, one_more, single

MOST_COMPONENTS = 4
REPAIRS_PER_PARAMETER = 4


def bearable(problem: Problem, components: int) -> bool:
    """Whether there are enough finished repairs, in all and in each stratum."""
    sample = problem.sample
    fewest = np.bincount(sample.stratum, sample.weight * sample.finished).min()
    needed = REPAIRS_PER_PARAMETER * np.array([problem.layout(components).size, 3 * components - 1])
    return bool(sample.events >= needed[0] and fewest >= needed[1])


def simplest(problem: Problem, cautions: list[str]) -> tuple[Problem, Optimum]:
    """One process, less whatever the repairs cannot support, each with a caution."""
    while True:
        simpler = _simpler(problem)
        enough = not simpler or bearable(problem, 1)
        if enough and (optimum := single(problem.sample, problem.layout(1))):
            return problem, optimum
        if not simpler:
            raise RelcoreError(
                "These durations cannot be fitted: hardly any finished repairs differ in length. Add more repairs, "
                "or give their times in finer steps."
            )
        finished = count(problem.sample.events, "finished repair")
        fitting = (each for each in simpler if enough and single(each[1].sample, each[1].layout(1)))
        part, problem = next(fitting, simpler[0])
        reason = "it has no finite estimate" if enough else f"there are too few repairs for it ({finished})"
        cautions.append(f"The fit leaves out {part}, because {reason}. More repairs may settle it.")


def mixtures(problem: Problem, first: Optimum, most: int, generator: np.random.Generator) -> list[Optimum]:
    """The best fit of one process, two, and so on, for as long as there is a sound one."""
    found = [first]
    while len(found) < most and bearable(problem, len(found) + 1):
        announce(f"Trying {len(found) + 1} repair processes")
        if not (optimum := one_more(found[-1], first, generator)):
            break
        found.append(optimum)
    return found


def backward(problem: Problem, optimum: Optimum, cautions: list[str]) -> Problem:
    """Drops the weakest covariate for as long as its p-value is above 5%."""
    dropped = []
    while problem.columns:
        announce(f"Testing {count(len(problem.columns), 'covariate')}")
        pvalues = {covariate: effect_test(problem, optimum, covariate)[2] for covariate in problem.columns}
        weakest = max(pvalues, key=pvalues.__getitem__)
        if pvalues[weakest] <= SIGNIFICANCE:
            break
        starts = np.delete(np.vstack([optimum.point, optimum.rivals]), problem.places(weakest, optimum.layout), axis=1)
        problem = problem.without(weakest)
        dropped.append(weakest.name)
        refit = best_of(Likelihood(problem.sample, problem.layout(optimum.layout.components)), starts)
        if not refit:
            problem, refit = simplest(problem, cautions)
        optimum = refit
    if dropped:
        cautions.append(
            f"Backward selection at 5% left out {quoted(dropped)}. The p-values and intervals of what stays are "
            "optimistic, since the same repairs chose it."
        )
    return problem


def _simpler(problem: Problem) -> list[tuple[str, Problem]]:
    """Each way to give up one part, the first to go first."""
    ways = [("the threshold", replace(problem, threshold=False))] * bool(problem.room)
    ways += [("the frailty", replace(problem, frailty=None))] * bool(problem.frailty)
    ways += [(f'the effect of "{c.name}"', problem.without(c)) for c in reversed(problem.columns)]
    return ways + [("the strata", replace(problem, strata=None))] * bool(problem.strata)
