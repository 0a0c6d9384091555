"""A small catalogue in Polish, whose three plural forms show more than two would."""

from engine import i18n

_POLISH = r"""
msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\n"
"Language: pl\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

msgid "{train} has {seats} seats."
msgstr "Miejsca w {train}: {seats}."

msgid "{n} train"
msgid_plural "{n} trains"
msgstr[0] "{n} pociąg"
msgstr[1] "{n} pociągi"
msgstr[2] "{n} pociągów"

msgid "{n} stop"
msgid_plural "{n} stops"
msgstr[0] ""
msgstr[1] ""
msgstr[2] ""

#, fuzzy
msgid "Guessed"
msgstr "Zgadnięte"

msgid "Left open"
msgstr ""
"""


def install_catalogue(folder, monkeypatch):
    (folder / "pl.po").write_text(_POLISH, "utf-8")
    monkeypatch.setattr(i18n, "CATALOGUES", folder)
