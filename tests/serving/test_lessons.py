from workbench.serving.lessons import copy_missing, originals


def test_edits_are_kept_and_a_deleted_lesson_comes_back(tmp_path):
    folder = tmp_path / "new" / "my lessons é"
    edited, deleted, *others = copy_missing(folder)
    assert len(others) == 4
    edited.write_text("my notes")
    deleted.unlink()

    assert copy_missing(folder) == [deleted]
    assert edited.read_text() == "my notes"
    assert deleted.read_text(encoding="utf-8") == originals()[1].read_text(encoding="utf-8")
    assert copy_missing(folder) == []
