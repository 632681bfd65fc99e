from tests.support.terminal import signed_in

RECORD = "=LDR  00000nam a2200000 a 4500\n=001  1\n=245  10$aEmma\n=949  \\\\$a823 AUS$i30007001\n"


async def test_a_file_is_tried_mapped_from_its_report_loaded_and_undone(lib):
    (file := lib.folder / "old.mrk").write_text(RECORD)
    async with signed_in(lib, "B") as terminal:
        await terminal.go_to("record.import")
        await terminal.fill(file=str(file), dry_run=" ", library="EUI")
        await terminal.press("ctrl+s")
        await terminal.shows("only a trial", "New copies 0", "949 $a 823 AUS $i 30007001")
        await terminal.press("e")
        await terminal.fill(copies="949 barcode=i shelfmark=a")
        await terminal.press("ctrl+s")
        await terminal.shows("only a trial", "New copies 1")
        assert lib.titles("emma") == []
        await terminal.press("i")
        await terminal.go_to("load.list")
        await terminal.shows("old.mrk 1 0")
        assert lib.titles("emma") == ["Emma"]
        await terminal.press("u", "ctrl+s")
        await terminal.shows("Records removed: 1", "Copies removed: 1")
