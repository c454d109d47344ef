"""Short explanations of the terms that the pages use."""

import re

# For each term, the regular expression that finds it in a text, and what it means.
_TERMS = {
    "asset": (r"assets?", "A position in the plant, such as pump P-101."),
    "unit": (r"units?(?! of)", "One life in a position. A replacement starts a new unit."),
    "observation period": (r"observation periods?", "The ages over which a unit's failures would have been recorded."),
    "freeze": (r"freeze", "The date up to which the records are complete."),
    "late entry": (r"late entry|before the records", "The unit was already in use when its records began."),
    "mode": (r"modes?", "A kind of failure, such as a leak or a worn bearing."),
    "exposure": (r"exposures?", "The time observed, added up over all items."),
    "95% interval": (r"95%", "A range made so that it holds the truth 19 times in 20."),
    "p-value": (
        r"p [=<]|p-values?|p(?=\))",
        "How often luck alone would give a result this strong. Under 0.05 is taken as a sign.",
    ),
    "Laplace test": (r"Laplace", "Asks whether failures bunch late or early in the records. U above 2 is speeding up."),
    "Cramér-von Mises test": (r"Cramér|CvM", "Asks whether a curve is too far from the failures to be true."),
    "power law": (r"power law|Crow-AMSAA", "A failure rate that rises or falls steadily with age (Crow-AMSAA)."),
    "S-shaped form": (r"S-shaped", "A failure rate that rises early and then dies away."),
    "shape": (r"shapes?", "How a rate changes with time: above 1 it rises, at 1 it is steady, below 1 it falls."),
    "scale": (r"scales?", "The age by which one failure is expected, or 63% of lives or repairs have ended."),
    "intensity": (r"intensity", "The failure rate at a given age."),
    "AIC and BIC": (
        r"AIC|BIC",
        "Scores that reward fit and charge for complexity. Lower is better; under 2 apart is a tie.",
    ),
    "covariate": (r"covariates?", "A condition on record, such as the duty or the shift, that may change a rate."),
    "rate ratio": (r"rate ratios?", "How many times as often failures come under one condition as under another."),
    "frailty": (r"frailty", "A hidden factor that makes some differ from others. A variance of 0 means none."),
    "proportionality": (r"proportionality", "That a condition multiplies the rate by the same factor at every age."),
    "MTBF": (r"MTBF", "The mean time between failures: the time observed, divided by the failures in it."),
    "wear-out": (r"wear-out", "A failure rate that rises with age. Only then can replacing early pay."),
    "bad actor": (r"bad actors?", "An asset that fails clearly more often than others of its age and duty."),
    "Pareto": (r"Pareto", "A ranking by loss, which shows how few causes make up most of it."),
    "jack-knife": (r"jack-knife|chronic|acute", "Chronic is what fails often, and acute is what stays down for long."),
    "MTTF": (r"MTTF|mean time to", "The mean time to failure. At a constant rate it is 1 over the rate."),
    "MTTR": (r"MTTR", "The mean time to repair. A few long repairs can make it far longer than the typical one."),
    "median": (r"medians?", "The middle value: half lie below it."),
    "process": (
        r"process(es)?|kinds? of repair",
        "A kind of repair with its own spread of times, such as a reset or a rebuild.",
    ),
    "Weibull": (r"Weibull", "A spread of times set by a shape and a scale."),
    "B-life": (r"B\d+|B-li(fe|ves)", "The age by which a share of the units has failed. For B10 that is 10%."),
    "suspension": (r"suspensions?", "A unit that had not failed when last seen. Its life is at least that long."),
    "hazard": (r"hazard", "The failure rate among the units that have reached an age."),
    "early failure": (
        r"early failures?",
        "A failure rate that is highest when new, as from faults of making or fitting.",
    ),
    "Turnbull": (r"Turnbull", "The share failed by each inspection, read straight from the data."),
    "median rank": (r"median ranks?", "The share failed at each failure, as best guessed from its place in the order."),
    "lognormal": (r"lognormal", "A spread of times with a long tail, which the trade often uses for repairs."),
    "Kaplan-Meier": (r"Kaplan", "The share of lives or repairs ended by each time, read straight from the data."),
    "HBM": (r"HBM", "Hierarchical Bayes: each source has its own rate, and borrows strength from the others."),
    "MLE": (r"MLE|maximum likelihood", "The estimate under which the data seen are likeliest."),
    "LSE": (r"LSE|least squares", "The estimate from the line that lies closest to the plotted data."),
    "prior": (r"priors?", "What is assumed before seeing the data."),
    "posterior": (r"posterior", "What is believed once the data are seen."),
    "source": (r"sources?", "A site, asset or run that has its own failures and exposure."),
    "run to failure": (r"run(ning)? to failure", "Never replacing a unit that still works."),
    "availability": (r"availability", "The share of time in which a unit is not down."),
    "break-even": (r"break-even", "The cost at which replacing early just stops paying."),
    "prediction interval": (
        r"prediction intervals?",
        "A range for what will happen, allowing for luck and for a wrong fit.",
    ),
    "lead time": (r"lead time", "The time from ordering a part to having it."),
    "service level": (r"service level", "The chance of having a spare for every failure within one lead time."),
    "coverage": (
        r"coverage|holds? the truth",
        "How often intervals hold the truth. For 95% intervals it should be 95%.",
    ),
    "seed": (r"seed", "A number that fixes the luck, so that the same seed gives the same data."),
}
_PATTERNS = {term: re.compile(rf"\b(?:{pattern})(?!\w)", re.IGNORECASE) for term, (pattern, _) in _TERMS.items()}


def terms_in(text: str) -> dict[str, str]:
    """The meaning of each term that the text uses, in the order of the glossary."""
    return {term: meaning for term, (_, meaning) in _TERMS.items() if _PATTERNS[term].search(text)}
