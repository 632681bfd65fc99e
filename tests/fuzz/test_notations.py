"""What people type in a notation of its own is understood, or refused in words."""

from datetime import date
from itertools import islice

import pytest

from ils.core.days import parse_day
from ils.core.money import LARGEST, parse_amount
from ils.core.shelf_order import shelf_key, udc_key
from ils.marc.copy_mapping import CopyMapping
from ils.marc.editing import notation
from ils.marc.numbers import standard_number
from ils.serials.patterns.coding import read_issue, read_pattern, subfields_of, written_issue, written_pattern
from ils.serials.patterns.predicting import issues_from
from ils.serials.patterns.words import read_rules, worded_issue, worded_rules
from ils.serials.statements import read_statement
from ils.tables.days import readings
from schema.terms.catalogue import Flavour, NumberKind

PATTERNS = [
    "$av.$bno.$u12$vr$i(year)$j(month)$wm$x01$ycm07/08|$a12$b6$i2026$j06",
    "$av.$bno.$u4$vc$i(year)$j(season)$wq$yps21,22,23,24|$a3$b9/10$i2026/2027$j24/21",
    "$ano.$i(year)$j(month)$k(day)$ww$yow1204$yodsa,su|$a207$i2026$j12$k17",
    "$a(year)$bno.$u6$vr$w6$yce21/2$yoe24|$a2026$b3",
    "$av.$bno.$cpt.$u2$vr$i(year)$j(month)$k(day)$ws$ypd01,15|$a1-2$b1$c2$i1999$j02$k15",
]


def amount(text):
    assert parse_amount(format(value := parse_amount(text), ".12f")) == value < LARGEST


def day(text):
    assert parse_day((value := parse_day(text)).isoformat()) == value


def day_in_a_cell(text):
    assert all(isinstance(each, date) for each in readings(text, 2077).values())


def shelf_mark(text):
    assert (shelf_key(f"{text} "), udc_key(f"{text} ")) == (shelf_key(text), udc_key(text))


def number(text):
    found = [standard_number(kind, text) for kind in NumberKind]
    assert all(each.number.isascii() for each in found if each)


def statement(text):
    assert read_statement(text).holds(5, 1994, 2027) in (True, False, None)


def pattern(text):
    captions, _bar, values = text.partition("|")
    understood, last = read_pattern(captions), read_issue(captions, subfields_of(values))
    assert isinstance(written_pattern(understood), str)
    for issue in islice(issues_from(understood, last), 3) if last else ():
        assert (type(worded_issue(understood, issue)), type(written_issue(captions, issue))) == (str, list)


def rules(text):
    found = read_rules(text)
    assert bool(worded_rules(*found)) == any(found)


def marc_lines(text):
    assert len(notation.parsed(text, Flavour.MARC21).leader) >= 24


def copy_mapping(text):
    assert CopyMapping.parse(text)


NOTATIONS = {
    amount: (["1234.50", "1.234,50", "-1 234,50 €", "$0.05"], list("0123456789.,'€ ")),
    day: (["2027-01-31", "31/01/2027", "31.1.27"], list("0123456789-/. ")),
    day_in_a_cell: (["1er février 2027", "20270201", "46419.5", "Mon, 1 Feb 2027 10:00 pm"], list("019-/: T")),
    shelf_mark: (["306.46 Les", "QA76.73 .P98 2019 v.2", '94(450)"19":32-051', "025.4 CHA / L"], list("019.(=' ")),
    number: (["ISBN 978-0-14-143958-7 (pbk.)", "0028-0836", "M-2306-7118-7", "NATUAS"], list("09X- ")),
    statement: (
        ["v.1(1990)-v.4:no.1-3, 6(1993),v.6(1995/96)-", "6.1953,2 - 12.1986 [lac.]", "XII (1er janv. 1969)-75"],
        ["(", ")", "-", "/", "1999", "0", "v.", "[", " to ", "last 5 years", "MM", "="],
    ),
    pattern: (PATTERNS, ["$a", "$b", "$u", "$w", "$x", "$y", "$yom", "$ype", "$i", "$j", "0", "13", "9999", "/", ","]),
    rules: (["Jul/Aug, no. 7/8", "2nd Tuesday of May; Mon-Fri", "week 52, winter"], ["no.", "last", "31", "-", "/"]),
    marc_lines: (["LDR 00000nam a2200000 a 4500\n008 270104s2027\n245 10 $aEmma /$cJane"], ["\n", "{U+D800}", "$"]),
    copy_mapping: (["949 barcode=i shelfmark=a/b", "852: barcode $p"], ["=", "$", "library", " "]),
}


@pytest.mark.parametrize("check", NOTATIONS, ids=lambda check: check.__name__)
def test_a_notation_is_understood_or_refused(fuzzer, check):
    for text in fuzzer.inputs(100, *NOTATIONS[check]):
        with fuzzer.trying(text):
            check(text)
    fuzzer.report()
