import random
from contextlib import suppress
from datetime import date
from itertools import pairwise

from sqlalchemy import select, update

from ils.core.errors import IlsError, NeedsConfirmation
from ils.search.keys import title_key
from schema.holdings import Item
from schema.holds import Hold
from tests.support.loans import enrol, open_branch
from tests.support.printing import printed
from tests.support.serials import card, gaps, receive, serial, subscribe, view

NUMBERED = {"frequency": "monthly", "number": 207, "date": "2027-01-01"}


def test_207_and_208_in_one_piece_are_received_at_once_and_208_is_never_claimed(lib):
    unpredicted = subscribe(lib, like=NUMBERED)
    predicted = subscribe(lib, "Critique", like=NUMBERED, pattern="$ano.$i(year)$j(month)$wm$yce1207/208")
    for done in (receive(lib, unpredicted, number="207-8"), receive(lib, predicted)):
        assert (done.issue.label, done.expected.label) == ("no.207/208 (Jan/Feb 2027)", "no.209 (Mar 2027)")
    lib.today = date(2027, 3, 20)
    assert gaps(lib) == []
    assert "already received" in lib.refusal("SP", "issue.receive", subscription=predicted, number=208).message


def test_a_combined_last_issue_ends_the_volume(lib):
    subscription = subscribe(lib, number=11, date="2027-11-01")
    assert receive(lib, subscription, number="11/12").expected.label == "v.14 no.1 (Jan 2028)"


def test_half_of_a_predicted_combination_leaves_the_other_half(lib):
    subscription = subscribe(lib, pattern="$av.$bno.$u12$vr$i(year)$j(month)$wm$yce21/2,4/5")
    done = receive(lib, subscription, number=2)
    assert (done.issue.label, done.missing[0].label) == ("v.13 no.2 (Feb 2027)", "v.13 no.1 (Jan 2027)")
    receive(lib, subscription, number=6)
    receive(lib, subscription, number=5)
    assert card(lib, subscription)[2:6] == ["13:3 missing", "13:4 missing", "13:5 received", "13:6 received"]


def test_a_missing_issue_that_comes_at_last_leaves_the_list_and_sorts_by_its_own_number(lib):
    record = serial(lib)
    subscription = subscribe(lib, record=record, number=8, date="2026-08-01")
    receive(lib, subscription, number=10)
    assert receive(lib, subscription, number=9).expected.number == "11"
    assert [issue for issue, kind in gaps(lib) if kind == "gap"] == ["v.13 no.8 (Aug 2026)"]
    assert card(lib, subscription) == ["13:8 missing", "13:9 received", "13:10 received", "13:11 expected"]
    shown = lib.do("L", "record.show", record=record)
    assert [issue.number for issue in shown.issues] == ["10", "9"]
    assert shown.copies[0].holdings == "v.13:no.9 (2026)-"


def test_a_number_that_several_gaps_share_needs_its_volume(lib):
    subscription = subscribe(lib, per_volume=2)
    missing = receive(lib, subscription, volume=15, number=1).missing
    assert lib.refusal("SP", "issue.receive", subscription=subscription, number=1).argument == "volume"
    assert receive(lib, subscription, issue=missing[2].id).issue.label == "v.14 no.1 (Mar 2027)"


def test_a_correction_makes_no_gaps_and_the_next_is_predicted_from_it(lib):
    subscription = subscribe(lib)
    done = receive(lib, subscription, volume=14, number=5, date="May 2027", corrected=True)
    assert (done.missing, done.expected.label) == ((), "v.14 no.6 (Jun 2027)")
    done = lib.do("SP", "issue.edit", issue=done.issue.id, number="5-6")
    assert done.expected.label == "v.14 no.7 (Jul 2027)"


def test_a_mistyped_volume_is_queried_and_undoing_a_later_issue_restores_the_prediction(lib):
    subscription = subscribe(lib)
    assert isinstance(
        lib.refusal("SP", "issue.receive", subscription=subscription, volume=31, number=1), NeedsConfirmation
    )
    assert "too far" in lib.refusal("SP", "issue.receive", subscription=subscription, volume=1300, number=1).message
    lib.do("SP", "issue.edit", issue=receive(lib, subscription, number=4).issue.id, received=False)
    assert card(lib, subscription) == ["13:1 expected"]


def test_an_irregular_title_goes_by_its_numbers_and_a_newspaper_by_its_dates(lib):
    irregular = subscribe(lib, like={"frequency": "irregular", "volume": 3, "number": 5})
    assert [each.label for each in receive(lib, irregular, volume=4, number=2).missing] == ["v.4 no.1"]
    daily = subscribe(lib, "Le Monde", like={"frequency": "daily", "date": "2027-01-01"})
    assert [each.label for each in receive(lib, daily, date="2027-01-03").missing] == ["1 Jan 2027", "2 Jan 2027"]
    assert len(receive(lib, daily, date="2027-01-01").missing) == 1


def test_a_supplement_is_filed_after_its_issue_and_moves_nothing(lib):
    subscription = subscribe(lib)
    first = receive(lib, subscription).issue
    receive(lib, subscription)
    done = lib.do("SP", "issue.insert", subscription=subscription, kind="index", after=first.id)
    assert done.expected.number == "3"
    assert [issue.kind for issue in view(lib, subscription).issues[:3]] == ["single", "index", "single"]


def test_a_pattern_changes_in_mid_run_and_may_begin_its_numbers_again(lib):
    subscription = subscribe(lib)
    receive(lib, subscription, number=2)
    lib.do(
        "RP",
        "subscription.pattern",
        subscription=subscription,
        frequency="quarterly",
        volume=1,
        number=1,
        date="2027-04",
    )
    assert receive(lib, subscription).expected.label == "v.1 no.2 (Jul 2027)"
    assert card(lib, subscription) == ["13:1 missing", "13:2 received", "1:1 received", "1:2 expected"]
    assert receive(lib, subscription, volume=13, number=1).missing == ()


def test_the_weeks_skipped_survive_editing_the_subscription(lib):
    weekly = {"frequency": "weekly", "volume": 1, "number": 1, "date": "2027-12-15"}
    pattern = lib.do("RP", "pattern.preview", **weekly, omitted="4th week Dec").pattern
    subscription = subscribe(lib, like=weekly, pattern=pattern)
    lib.do("RP", "subscription.edit", subscription=subscription, note="Comes by air", grace_days=3)
    lib.do("RP", "subscription.pattern", subscription=subscription, per_volume=51)
    assert receive(lib, subscription).expected.date == date(2027, 12, 29)


def test_a_title_is_found_by_issn_cover_barcode_title_key_words_or_item_number(lib):
    subscribe(lib, record=serial(lib, issn="0004-6361"), barcode="S1")
    subscribe(lib, "Revue d'économie politique")
    for typed in (
        "0004-6361",
        "9770004636000",
        title_key(["astronomy", "and", "astrophysics"]),
        "astro",
        "s1",
        "Astron. Astrophys.",
    ):
        assert [line.barcode for line in lib.do("SP", "subscription.list", find=typed).rows] == ["S1"]
    assert lib.do("SP", "subscription.list", find="economie rev").total == 1


def test_each_issue_of_a_routed_title_gets_its_slip(lib):
    subscription = subscribe(lib)
    lib.do("SP", "subscription.edit", subscription=subscription, routing="Ada\nBruno")
    slip = printed(lib, receive(lib, subscription))
    assert all(part in slip for part in ("Ada", "Bruno", "v.13 no.1"))


def test_gathering_under_a_barcode_in_use_changes_nothing_and_a_good_one_carries_the_holds(lib):
    record = serial(lib)
    subscription = subscribe(lib, record=record, per_volume=2, barcode="RUN")
    lib.book("Il Principe", "TAKEN")
    with lib.writing() as db:
        db.execute(update(Item).values(for_loan=True))
    enrol(lib, "R1")
    lib.do("CL", "hold.place", reader="R1", item="RUN")
    receive(lib, subscription, number="1-2")
    before = view(lib, subscription)
    assert (
        lib.refusal("SP", "issue.gather", subscription=subscription, volume=13, barcode="taken").argument == "barcode"
    )
    assert (view(lib, subscription), len(lib.do("L", "record.show", record=record).copies)) == (before, 1)
    made = lib.do("SP", "issue.gather", subscription=subscription, volume=13, barcode="V13")
    assert made.volume == "v.13 (2027)"
    with lib.reading() as db:
        assert db.scalar(select(Hold.item_id)) == made.id
    lib.do("SP", "issue.ungather", item="V13")
    assert view(lib, subscription) == before


def test_a_volume_with_a_gap_is_gathered_only_on_purpose(lib):
    subscription = subscribe(lib)
    receive(lib, subscription, number=2)
    assert "lacks v.13 no.1" in lib.refusal("SP", "issue.gather", subscription=subscription).message
    assert lib.do("SP", "issue.gather", subscription=subscription, incomplete=True).issues == 1


def test_another_librarys_clerk_cannot_touch_the_card(lib):
    subscription = subscribe(lib)
    open_branch(lib)
    lib.staff("ZZ", "SP", library="SCH")
    assert lib.refusal("SP", "issue.receive", "ZZ", subscription=subscription).code == "not_permitted"
    assert lib.do("SP", "subscription.list", "ZZ").total == 0


def test_whatever_the_clerk_does_the_card_stays_whole(lib):
    chance, subscription = random.Random(6), subscribe(lib, per_volume=4)
    for _step in range(40):
        some, number = (
            chance.choice([each.id for each in view(lib, subscription).issues if each.id]),
            chance.randint(1, 4),
        )
        numbers = {
            "volume": chance.randint(12, 16),
            "number": chance.choice([number, f"{number}-{min(number + 1, 4)}"]),
        }
        transaction, arguments = chance.choice(
            [
                ("issue.receive", {"subscription": subscription}),
                ("issue.receive", {"subscription": subscription, **numbers}),
                ("issue.receive", {"subscription": subscription, **numbers, "corrected": True}),
                ("issue.insert", {"subscription": subscription, "after": some}),
                ("issue.edit", {"issue": some, "received": chance.random() < 0.3}),
                ("issue.edit", {"issue": some, **numbers}),
                ("issue.forgo", {"issue": some, "undo": chance.random() < 0.3}),
            ]
        )
        with suppress(IlsError):
            lib.do("SP", transaction, **arguments)
        issues = [each for each in view(lib, subscription).issues if each.id and each.kind != "supplement"]
        assert [each.state == "expected" for each in issues] == [False] * (len(issues) - 1) + [True]
        ends = [[(int(each.volume), int(n)) for n in each.number.split("/")] for each in issues]
        assert all(one[-1] < other[0] for one, other in pairwise(ends))
    assert lib.problems() == []


def test_an_issue_is_known_to_have_appeared_while_another_subscription_has_it(lib):
    record = serial(lib)
    ours, theirs = subscribe(lib, record=record), subscribe(lib, record=record, another=True)
    issue = receive(lib, theirs).issue.id
    assert view(lib, ours).expected.first_received_on == lib.today
    lib.do("SP", "issue.edit", issue=issue, received=False)
    assert view(lib, ours).expected.first_received_on is None
