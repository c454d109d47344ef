"""What policy needs of a model of failures."""

from relcore.nhpp.model import FailureModel

FailureProcess = FailureModel
