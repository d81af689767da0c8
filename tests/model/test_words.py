from ikspark.model.words import Clause, Words


def test_the_window_shortens_a_clause_and_a_lesson_keeps_only_the_notes():
    allow = Clause("allow it ('allowed_contacts')", "allow it")
    words = Words("Blocked (proved)", "'a' hits 'b'", allow, ("it is odd",), "2 postures")
    rest = "; note that it is odd; 2 postures."
    assert words.message == f"Blocked (proved): 'a' hits 'b'; {allow.full}{rest}"
    assert words.line == f"'a' hits 'b'; allow it{rest}"
    assert words.caveats == "Note that it is odd."


def test_a_users_name_cannot_pass_for_a_part_of_the_sentence():
    cause = "4 cm clear of 'note that (cost 3)'"
    words = Words("Solved", cause)
    assert (words.line, words.caveats) == (f"{cause}.", "")


def test_missing_parts_leave_no_punctuation():
    assert (Words("Solved").message, Words("Solved").line) == ("Solved.", "")
    assert Words("Solved", notes=("x",)).message == "Solved; note that x."
    assert Words("Undecided: stopped", "y").message == "Undecided: stopped; y."
