from dataclasses import dataclass

from ils.cli.invocation import Run
from ils.cli.output import table
from schema.tables import all_tables


@dataclass(frozen=True)
class LinkedObject:
    code: str
    table: str
    parents: list[str]


def command(*, run: Run) -> None:
    """Print the hierarchy of the 45 objects."""
    objects = [
        LinkedObject(
            each.info["code"],
            each.name,
            sorted({code for key in each.foreign_keys if (code := key.column.table.info.get("code"))}),
        )
        for each in all_tables().sorted_tables
        if "code" in each.info
    ]
    run.answer({"objects": objects}, lambda: _hierarchy(objects))


def _hierarchy(objects: list[LinkedObject]) -> str:
    """Each object stands under its deepest parent, with all its parents beside it."""
    depth: dict[str, int] = {}
    children: dict[str | None, list[LinkedObject]] = {}
    for each in objects:
        deepest = max(each.parents, key=lambda code: depth.get(code, -1), default=None)
        depth[each.code] = depth[deepest] + 1 if deepest else 0
        children.setdefault(deepest, []).append(each)

    def rows(parent: str | None, stem: str) -> list[tuple[str, str, str]]:
        found = []
        for each in children.get(parent, []):
            last = each is children[parent][-1]
            branch, below = ("", "") if parent is None else ("└─", "··") if last else ("├─", "│·")
            found += [
                (stem + branch + each.code, each.table, " ".join(each.parents)),
                *rows(each.code, stem + below),
            ]
        return found

    return table(rows(None, "")).replace("·", " ")
