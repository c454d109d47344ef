"""The life distributions, one to a file."""

from relcore.life.distributions.base import Distribution
from relcore.life.distributions.competing import Competing
from relcore.life.distributions.defective import Defective
from relcore.life.distributions.exponential import Exponential
from relcore.life.distributions.gamma import Gamma
from relcore.life.distributions.loglogistic import LogLogistic
from relcore.life.distributions.lognormal import Lognormal
from relcore.life.distributions.mixture import Mixture
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.distributions.weibull3 import Weibull3

DISTRIBUTIONS: dict[str, Distribution] = {
    each.name: each
    for each in (
        Exponential(),
        WEIBULL,
        Lognormal(),
        LogLogistic(),
        Gamma(),
        Weibull3(),
        Defective(),
        Competing(),
        Mixture(),
    )
}
