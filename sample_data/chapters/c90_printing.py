"""What was written more than a week ago has left the print queue since."""

from sample_data.stage import Stage


def play(stage: Stage) -> None:
    waiting = stage.do("AD", "document.list", limit=1000).rows
    if old := [document.id for document in waiting if document.made_at.date() < stage.day(-7)]:
        stage.do("AD", "document.skip", ago=6, documents=old)
