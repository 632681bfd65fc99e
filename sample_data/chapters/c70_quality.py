"""The duplicates that wait for the bibliographer, the works, and a comparison of two libraries."""

from sample_data.stage import Stage


def play(stage: Stage) -> None:
    stage.do("B", "work.group", ago=6)
    stage.do("B", "duplicate.find", ago=5)
    stage.do("B", "campaign.add", ago=5, name="Titles A to L", titles_from="A", titles_to="L")
    stage.do("B", "campaign.add", ago=5, name="Titles M to Z", titles_from="M", titles_to="Z")
    record, other = stage.record("bf0014"), stage.record("bf0121")
    stage.do(
        "CL", "duplicate.report", ago=1, record=record, other=other, note="A reader found it twice in the catalogue."
    )
    stage.do("B", "overlap.run", ago=3, a="BAD", b="SCH", level="work")
