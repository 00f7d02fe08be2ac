import pytest

from bot.chat.language import base_code, language


@pytest.mark.parametrize(
    ("tag", "code"), [("pt-br", "pt"), ("pt_BR", "pt"), ("in", "id"), ("in_ID", "id")]
)
def test_a_regional_or_withdrawn_code_names_its_language(tag, code):
    assert base_code(tag) == code


def test_a_regional_code_finds_its_catalogue():
    assert [language(tag).code for tag in ("es-419", "ru_RU", "xx", None)] == [
        "es",
        "ru",
        "en",
        "en",
    ]
