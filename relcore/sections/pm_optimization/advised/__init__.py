"""The questions of the replacement page, answered from the advice that weighs the models."""
