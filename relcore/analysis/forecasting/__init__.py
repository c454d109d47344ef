"""Forecasts that rest on the advice: its classes, its competing models and its findings."""
