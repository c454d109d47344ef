"""Every lesson, in the order of the course. Links refer to them by these keys."""

from relcore.workshop.lessons import few_failures, hidden, late_entry, luck, replacing, two_kinds, wrong_form

LESSONS = {
    "luck": luck.LESSON,
    "wrong_form": wrong_form.LESSON,
    "late_entry": late_entry.LESSON,
    "hidden": hidden.LESSON,
    "two_kinds": two_kinds.LESSON,
    "few_failures": few_failures.LESSON,
    "replacing": replacing.LESSON,
}
