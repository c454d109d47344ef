"""What a focus is on."""

from dataclasses import dataclass, fields

from relcore.core.errors import RelcoreError


class NoSuchFocusError(RelcoreError):
    """The records do not hold the class, part or asset."""


@dataclass(frozen=True)
class Focus:
    """A class of assets, a part, an asset, or several of these at once. With none it is the whole site, and false.

    Attributes
    ----------
    asset_class, part, asset : str or None
        As `Reading.orders` names them.

    Examples
    --------
    >>> str(rc.Focus(asset_class="Pump", part="seal")), bool(rc.Focus())
    ('seal on Pump', False)
    """

    asset_class: str | None = None
    part: str | None = None
    asset: str | None = None

    def __post_init__(self) -> None:
        for field in fields(self):  # An asset may be given by its number.
            value = getattr(self, field.name)
            object.__setattr__(self, field.name, None if value in (None, "") else str(value))

    def __bool__(self) -> bool:
        return bool(self.asset_class or self.part or self.asset)

    def __str__(self) -> str:
        assets = f"asset {self.asset}" if self.asset else self.asset_class
        return " on ".join(name for name in (self.part, assets) if name) or "the whole site"
