"""Every lesson, by its number. Links refer to them by these keys and handouts by the numbers, so both stay."""

from relcore.workshop.lessons import (
    false_wear,
    few_failures,
    hidden,
    late_entry,
    luck,
    replacing,
    restoring,
    two_kinds,
    weibull_plot,
    worst_assets,
    wrong_form,
)

LESSONS = {
    "luck": luck.LESSON,
    "wrong_form": wrong_form.LESSON,
    "late_entry": late_entry.LESSON,
    "hidden": hidden.LESSON,
    "two_kinds": two_kinds.LESSON,
    "few_failures": few_failures.LESSON,
    "replacing": replacing.LESSON,
    "weibull_plot": weibull_plot.LESSON,
    "restoring": restoring.LESSON,
    "false_wear": false_wear.LESSON,
    "worst_assets": worst_assets.LESSON,
}
