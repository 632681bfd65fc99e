"""The catalogue, loaded from both flavours of MARC, and what readers have said of it."""

from pathlib import Path

from sample_data.stage import Stage

RECORDS = Path(__file__).parent.parent / "records"
REMARKS = {
    "bf0014": "This seems to be in the catalogue twice.",
    "bf0026": "Is there an index volume? I could not find it on the shelf.",
    "bf0129": "The maps at the end of the copy in the history room are loose.",
}


def play(stage: Stage) -> None:
    for file in sorted(RECORDS.glob("*.mrk")):
        stage.do("CL", "record.import", ago=780, file=file, source="Former catalogue", level=3)
    for ago, (number, text) in enumerate(REMARKS.items(), 1):
        stage.do("L", "remark.add", ago=ago, record=stage.record(number), text=text)
