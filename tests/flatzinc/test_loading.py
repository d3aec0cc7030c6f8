import codecs

import pytest

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.loading import load_model

TEXT = "% café\nvar 1..3: x :: output_var;\n\tconstraint int_le(x, 2);\nsolve satisfy; % fin"

SAVED_FORMS = {
    "utf-8": TEXT.encode(),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "latin-1": TEXT.encode("latin-1"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "utf-16-le with a mark": codecs.BOM_UTF16_LE + TEXT.encode("utf-16-le"),
    "utf-16-be with a mark": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-16-le": TEXT.encode("utf-16-le"),
    "utf-16-be": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_saved_form_reads_alike(form, tmp_path):
    path = tmp_path / "model.fzn"
    path.write_bytes(SAVED_FORMS[form])
    model = load_model(path)
    assert [(repr(c), c.line) for c in model.constraints] == [("int_le(x, 2)", 3)]


@pytest.mark.parametrize(("name", "cause"), [("absent.fzn", "No such file"), (".", "directory")])
def test_an_unreadable_file_is_an_input_error(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        load_model(tmp_path / name)


@pytest.mark.parametrize(
    ("path", "files"), [("my model.MZN", "'my model.MZN'"), ("a.dzn", "MODEL.mzn a.dzn")]
)
def test_minizinc_source_gets_the_right_command(path, files):
    with pytest.raises(InputError) as caught:
        load_model(path)
    assert caught.value.message.endswith(f"minizinc --solver fzn-solver {files}")
