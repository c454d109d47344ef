"""The exponential: a Weibull that is fitted with its shape held at 1, so that its scale is the mean life."""

from relcore.core.arrays import Array
from relcore.life.distributions.weibull import Weibull


class Exponential(Weibull):
    name = "exponential"
    title = "exponential"
    can_hold_shape = False

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        return {"scale": super().estimates(points, reference)["scale"]}
