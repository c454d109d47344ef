"""The one place that states the version. A clone that is not installed has no metadata to ask."""

VERSION = "0.1.0"
