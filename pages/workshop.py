from functools import partial
from typing import Any

import streamlit as st

from pages._ui import state
from pages._ui.frame import guarded, page, working
from pages._ui.show import render
from pages._ui.widgets import bound, literal, pick, row
from relcore.workshop import mystery, runs
from relcore.workshop.lesson import Control, Lesson, Values
from relcore.workshop.lessons import LESSONS

MYSTERY = "mystery"
FIRST_LESSON = "luck"
TITLES = {key: f"{n}. {lesson.title}" for n, (key, lesson) in enumerate(LESSONS.items(), 1)} | {MYSTERY: mystery.TITLE}
SEED = Control("Seed", lowest=1, highest=9999, step=1, default=1)


def write_to_link(name: str, value: Any) -> None:
    """The link is the state, so that copying it shows a whole room the same data."""
    if name == "lesson":  # One lesson's settings mean nothing to the next.
        st.query_params.from_dict({"seed": st.query_params.get("seed", str(SEED.default))})
    st.query_params[name] = value if isinstance(value, str) else f"{value:g}"


def resume_last_lesson() -> None:
    """Another page clears the link, so the session keeps a copy to come back to."""
    if "lesson" not in st.query_params:
        defaults = {"lesson": FIRST_LESSON, "seed": str(SEED.default)}
        st.query_params.update(defaults | st.session_state.get("lesson", {}) | dict(st.query_params))
    st.session_state["lesson"] = st.query_params.to_dict()


def choose_lesson(key: str, seed: int) -> None:
    left, middle, right = st.columns([2, 1, 3], vertical_alignment="bottom")
    with left:
        pick("Lesson", TITLES, value=key, write=partial(write_to_link, "lesson"))
    with middle:
        bound(
            st.number_input,
            SEED.label,
            value=seed,
            write=partial(write_to_link, "seed"),
            min_value=int(SEED.lowest),
            max_value=int(SEED.highest),
        )
    right.caption("The address of this page holds the lesson, its settings and its seed, and none of your own data.")


def sliders(lesson: Lesson, key: str, values: Values) -> None:
    for cell, (name, control) in zip(row(len(values), max(len(values), 3)), lesson.controls.items(), strict=True):
        with cell:
            bound(
                st.slider,
                control.label,
                value=float(values[name]),
                write=partial(write_to_link, name),
                key=key,
                format="%g",
                min_value=float(control.lowest),
                max_value=float(control.highest),
                step=float(control.step),
            )


def reveal(lesson: Lesson, guess: str | None) -> None:
    answer = lesson.guesses[lesson.right]
    lead = "You guessed right." if guess == answer else f"The answer is “{answer}”."
    st.success(f"**{literal(lead)}** {literal(lesson.point)}", icon=":material/lightbulb:")


def teach(key: str, seed: int) -> None:
    lesson = LESSONS[key]
    values = lesson.values(st.query_params)
    question = f"**{literal(lesson.question)}** Guess first."
    guess = st.radio(question, lesson.guesses, index=None, key=f"guess {key}", horizontal=True)
    sliders(lesson, key, values)
    if guess:
        reveal(lesson, guess)
    with guarded():
        render(runs.once(lesson, values, seed), "once")

    # The repeats stay on the page until the lesson, the seed or a slider changes.
    this_run = (key, seed, values)
    with st.container(horizontal=True):
        if st.button(f"Repeat {runs.REPEATS} times", type="primary"):
            st.session_state["repeating"] = this_run
        if st.button("Send this data to the analysis pages"):
            state.propose(runs.study_of(lesson, values, seed))
            st.switch_page(f"pages/{lesson.page}.py")
    repeating = st.session_state.get("repeating") == this_run
    if repeating:
        with working("Repeating…"):
            section = runs.repeated(lesson, values, seed)
        render(section, "repeated")
    if repeating and not guess:
        reveal(lesson, guess)


def challenge(seed: int) -> None:
    st.write(literal(mystery.BRIEF))
    if st.button("Open its log on the analysis pages", type="primary"):
        state.propose(mystery.raw_log(seed))
        st.switch_page("pages/upload.py")
    (cell,) = row(1, 3)
    age = cell.number_input(
        "Your replacement age (years)",
        min_value=0.1,
        max_value=1000.0,
        value=None,
        step=1.0,
        format="%g",
        key=f"age {seed}",
    )
    if age:
        render(mystery.judged(seed, age))


with page("How do these methods behave when the truth is known?", source=runs.SOURCE, gated=False):
    resume_last_lesson()
    chosen = st.query_params["lesson"] if st.query_params["lesson"] in TITLES else FIRST_LESSON
    chosen_seed = int(SEED.value(st.query_params.get("seed")))
    choose_lesson(chosen, chosen_seed)
    if chosen == MYSTERY:
        challenge(chosen_seed)
    else:
        teach(chosen, chosen_seed)
