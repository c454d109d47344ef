from functools import partial
from typing import Any

import streamlit as st

from pages._ui import state
from pages._ui.frame import guarded, page, working
from pages._ui.navigation import tab_key
from pages._ui.show import render
from pages._ui.widgets import bound, literal, pick, row
from relcore.workshop import mystery, runs
from relcore.workshop.lesson import Control, Lesson, Values
from relcore.workshop.lessons import LESSONS
from relcore.workshop.plants import CLASSIC, VARIED
from relcore.workshop.true_costs import CLOCKS, RUN_TO_FAILURE, Plan

MYSTERY = "mystery"
FIRST_LESSON = "luck"
TITLES = {key: f"{n}. {lesson.title}" for n, (key, lesson) in enumerate(LESSONS.items(), 1)} | {MYSTERY: mystery.TITLE}
PLANTS = {VARIED: "Varied: any of five worlds", CLASSIC: "Classic: a seal and a casing"}
SEED = Control("Seed", lowest=1, highest=9999, step=1, default=1)


def write_to_link(name: str, value: Any) -> None:
    """The link is the state, so that copying it shows a whole room the same data."""
    if name == "lesson":  # One lesson's settings mean nothing to the next.
        st.query_params.from_dict({"seed": st.query_params.get("seed", str(SEED.default))})
    st.query_params[name] = value if isinstance(value, str) else f"{value:g}"
    if value == MYSTERY:
        st.query_params["plant"] = VARIED


def plant_in_link() -> str:
    """A link that names none may have been printed when the classic plant was the only one."""
    return VARIED if st.query_params.get("plant") == VARIED else CLASSIC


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
    with right:
        if key == MYSTERY:
            pick("Plant", PLANTS, value=plant_in_link(), write=partial(write_to_link, "plant"))
        else:
            st.caption(
                "The address of this page holds the lesson, its settings and its seed, and none of your own data."
            )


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
        if st.button(f"Repeat {lesson.repeats} times", type="primary"):
            st.session_state["repeating"] = this_run
        if st.button("Send this data to the analysis pages"):
            state.propose(runs.study_of(lesson, values, seed))
            address = {tab_key(lesson.page): lesson.tab} if lesson.tab else None
            st.switch_page(f"pages/{lesson.page}.py", query_params=address)
    repeating = st.session_state.get("repeating") == this_run
    if repeating:
        with working("Repeating…"):
            section = runs.repeated(lesson, values, seed)
        render(section, "repeated")
    if repeating and not guess:
        reveal(lesson, guess)


def name_a_plan(key: str) -> Plan | None:
    """None until the learner has answered. `key` gives each plant an answer of its own."""
    left, middle, right = row(3, 3)
    never = right.checkbox("Never: run to failure", key=f"never {key}")
    age = left.number_input(
        "Your replacement age (years)",
        min_value=0.1,
        max_value=1000.0,
        value=None,
        step=1.0,
        format="%g",
        key=f"age {key}",
        disabled=never,
    )
    clocks = {words: clock for clock, words in CLOCKS.items()}
    since = middle.selectbox("Counted from", list(clocks), key=f"clock {key}", disabled=never)
    if never:
        return RUN_TO_FAILURE
    return Plan(age, clocks[since]) if age else None


def challenge(seed: int) -> None:
    kind = plant_in_link()
    left, right = st.columns([5, 2], vertical_alignment="center")
    left.write(literal(mystery.brief(seed, kind)))
    if right.button("Open its log on the analysis pages", type="primary"):
        state.propose(mystery.raw_log(seed, kind))
        st.switch_page("pages/upload.py")
    plan = name_a_plan(f"{kind} {seed}")
    if plan:
        with guarded():
            with working():
                section = mystery.judged(seed, plan.age, kind, plan.clock)
            render(section)


with page("How do these methods behave when the truth is known?", source=runs.SOURCE, gated=False):
    resume_last_lesson()
    chosen = st.query_params["lesson"] if st.query_params["lesson"] in TITLES else FIRST_LESSON
    chosen_seed = int(SEED.value(st.query_params.get("seed")))
    choose_lesson(chosen, chosen_seed)
    if chosen == MYSTERY:
        challenge(chosen_seed)
    else:
        teach(chosen, chosen_seed)
