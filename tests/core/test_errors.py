import pickle

import pytest

from relcore.core.errors import MissingDataError, QuestionError, RelcoreError, RelcoreWarning


@pytest.mark.parametrize(
    ("error", "message", "attributes"),
    [
        (RelcoreError("No file."), "No file.", {}),
        (RelcoreWarning("Few failures."), "Few failures.", {}),
        (MissingDataError("No repairs.", "repairs"), "No repairs.", {"records": "repairs"}),
        (
            QuestionError("Gaps?", "gaps", {"yes": True}),
            "Gaps? Give gaps=True (yes).",
            {"question": "Gaps?", "option": "gaps", "answers": {"yes": True}},
        ),
    ],
)
def test_an_error_pickles_with_its_message_its_attributes_and_its_notes(error, message, attributes):
    error.add_note("In pump 7.")
    copy = pickle.loads(pickle.dumps(error))
    assert type(copy) is type(error)
    assert str(copy) == message
    assert vars(copy) == vars(error)
    assert {name: getattr(copy, name) for name in attributes} == attributes
    assert copy.__notes__ == ["In pump 7."]
