from typing import get_type_hints

from ikspark.model.options import DECLARED, OptionKeywords, Options


def test_the_keywords_for_editors_are_the_options():
    hints = get_type_hints(Options)
    assert get_type_hints(OptionKeywords) == {name: hints[name] for name in DECLARED}


def test_the_help_explains_every_option_and_each_title_is_of_a_valid_value():
    for name, declared in DECLARED.items():
        assert f"    {name}: {declared.meaning[:20]}" in Options.__doc__
        for value in declared.titles:
            assert getattr(Options(**{name: value}), name) == value
