from functools import partial
from typing import Any

import streamlit as st

from pages._ui import state
from pages._ui.frame import guarded, page, working
from pages._ui.show import render
from pages._ui.widgets import bound, literal, pick, row
from relcore.server.run_queue import end_turn
from relcore.workshop import mystery, runs
from relcore.workshop.lesson import Control, Lesson
from relcore.workshop.lessons import LESSONS

MYSTERY = "mystery"
TITLES = {key: f"{n}. {lesson.title}" for n, (key, lesson) in enumerate(LESSONS.items(), 1)} | {MYSTERY: mystery.TITLE}
SEED = Control("Seed", 1, 9999, 1, 1)


def write(name: str, value: Any) -> None:
    """The link is the state, so that copying it shows a whole room the same data."""
    if name == "lesson":
        st.query_params.from_dict({"seed": st.query_params.get("seed", "1")})
    st.query_params[name] = value if isinstance(value, str) else f"{value:g}"


def teach(lesson: Lesson, key: str, seed: int) -> None:
    values = lesson.values(st.query_params)
    st.markdown(f"#### {literal(lesson.question)}", anchors=False)
    guess = st.radio("Guess first", lesson.guesses, index=None, key=f"guess {key}", horizontal=True)
    for cell, (name, control) in zip(row(len(values), 3), lesson.controls.items(), strict=True):
        with cell:
            limits = {
                "min_value": float(control.lowest),
                "max_value": float(control.highest),
                "step": float(control.step),
            }
            bound(st.slider, control.label, float(values[name]), partial(write, name), key, format="%g", **limits)
    with guarded():
        render(runs.once(lesson, values, seed), "once")
    asked = key, seed, values
    with st.container(horizontal=True):
        if st.button(f"Repeat {runs.REPEATS} times", type="primary"):
            st.session_state["repeating"] = asked
        if st.button("Send this data to the analysis pages"):
            state.propose(runs.study_of(lesson, values, seed))
            st.switch_page(f"pages/{lesson.page}.py")
    if repeating := st.session_state.get("repeating") == asked:
        end_turn()
        with working("Repeating…"):
            section = runs.repeated(lesson, values, seed)
        render(section, "repeated")
    if guess or repeating:
        answer = lesson.guesses[lesson.right]
        lead = "You guessed right." if guess == answer else f"The answer is “{answer}”."
        st.success(f"**{literal(lead)}** {literal(lesson.point)}", icon=":material/lightbulb:")


def challenge(seed: int) -> None:
    st.write(literal(mystery.BRIEF))
    if st.button("Open its log on the analysis pages", type="primary"):
        state.propose(mystery.raw_log(seed))
        st.switch_page("pages/upload.py")
    age = row(1, 3)[0].number_input("Your replacement age (years)", 0.1, 1000.0, None, 1.0, "%g", key=f"age {seed}")
    if age:
        render(mystery.judged(seed, age))


with page("How do these methods behave when the truth is known?"):
    if "lesson" not in st.query_params:  # Back from another page, the last lesson is taken up again.
        st.query_params.update(
            {"lesson": "luck", "seed": "1"} | st.session_state.get("lesson", {}) | dict(st.query_params)
        )
    st.session_state["lesson"] = st.query_params.to_dict()
    chosen = st.query_params["lesson"] if st.query_params["lesson"] in TITLES else "luck"
    number = int(SEED.value(st.query_params.get("seed")))
    left, middle, right = st.columns([2, 1, 2], vertical_alignment="bottom")
    with left:
        pick("Lesson", TITLES, chosen, partial(write, "lesson"))
    with middle:
        bound(st.number_input, SEED.label, number, partial(write, "seed"), min_value=1, max_value=int(SEED.highest))
    right.caption("The address of this page holds the lesson, its settings and its seed, and none of your own data.")
    if chosen == MYSTERY:
        challenge(number)
    else:
        teach(LESSONS[chosen], chosen, number)
