import pytest

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.problems import find_problems
from tests.bench.support import write

SOLVE = "solve satisfy;"
TABLE = [
    ["model", "data", "goal", "known", "best"],
    ["café/m.mzn", "café/a.dzn", "min", "optimal", "-1429"],
    ["café/m.mzn", "", "sat", "unsat", ""],
]


def names(*paths):
    return [problem.instance.name for problem in find_problems(paths)]


def test_data_belongs_to_the_model_before_it(tmp_path):
    files = [write(tmp_path / "f" / name) for name in ("m.mzn", "a.dzn", "b.json", "n.mzn")]
    assert names(*files, files[3]) == ["f/m:a.dzn", "f/m:b.json", "f/n"]


def test_benchmark_suite_and_challenge_layouts(tmp_path):
    write(tmp_path / "rcpsp/rcpsp.mzn", f'include "shared.mzn"; {SOLVE}')
    write(tmp_path / "rcpsp/shared.mzn", "% nothing to solve here")
    write(tmp_path / "rcpsp/rcpsp.mzc.mzn", SOLVE)
    write(tmp_path / "rcpsp/j30/a.dzn")
    write(tmp_path / "QCP/one.mzn", SOLVE)
    write(tmp_path / "QCP/two.mzn", SOLVE)
    for year in ("2019", "2020"):
        write(tmp_path / year / "tsp/tsp.mzn", SOLVE)
        write(tmp_path / year / "tsp/data/a.json")
        write(tmp_path / year / "tsp/metadata.json")
    (tmp_path / "QCP/loop").symlink_to(tmp_path)
    assert names(tmp_path) == [
        "2019/tsp/tsp:data/a.json",
        "2020/tsp/tsp:data/a.json",
        "QCP/one",
        "QCP/two",
        "rcpsp/rcpsp:j30/a.dzn",
    ]


def test_the_digest_covers_included_files(tmp_path):
    model = write(tmp_path / "m.mzn", 'include "globals.mzn"; include "lib/part.mzn";')
    part = write(tmp_path / "lib/part.mzn", "int: n = 1;")
    (before,) = find_problems([model])
    write(part, "int: n = 2;")
    (after,) = find_problems([model])
    assert before.sources == (model, part)
    assert before.instance.digest != after.instance.digest


def saved(separator="\t", newline="\n", cell=str, header=str, above=""):
    rows = [map(header, TABLE[0]), *TABLE[1:]]
    return above + "".join(separator.join(map(cell, row)) + newline for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        saved().encode(),
        saved().replace("é", "e\N{COMBINING ACUTE ACCENT}").encode(),
        saved(",", "\r\n").encode("utf-8-sig"),
        saved(";", header=str.upper).encode("cp1252"),
        saved(newline="\r\n").encode("utf-16"),
        saved(newline="\r").encode("utf-16-be"),
        saved(",", cell='"{}"'.format).encode(),
        saved(";", cell=" {} ".format, above="sep=;\nOur instances;;\n;;\n").encode(),
        saved(";").replace("1429", "1429,00").replace("/", "\\").encode(),
    ],
)
def test_lists_as_spreadsheets_save_them(tmp_path, content):
    write(tmp_path / "café/m.mzn")
    write(tmp_path / "café/a.dzn")
    (tmp_path / "list.CSV").write_bytes(content)
    instances = [problem.instance for problem in find_problems([tmp_path / "list.CSV"])]
    assert [(each.name, each.known, each.best) for each in instances] == [
        ("café/m:a.dzn", "optimal", -1429),
        ("café/m", "unsat", None),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\tbest\nm.mzn\t3", "no header row"),
        ("model\tbest\n", "lists no instances"),
        ("model\tbest\ngone.mzn\t3", "line 2: no such file"),
        ("model\tknown\nm.mzn\tperhaps", "line 2: known is 'perhaps'"),
        ("model\tbest\nm.mzn\t1,429", "write 1429 or 1,4290"),
        ("model\tbest\nm.mzn\t1.2E+11", "all its digits"),
        ("model\tbest\nm.mzn\t1.43E+03", "all its digits"),
        ("model,best\nm.mzn,1,429", "more cells than the header"),
    ],
)
def test_bad_lists(tmp_path, text, message):
    write(tmp_path / "m.mzn")
    with pytest.raises(BenchError) as caught:
        find_problems([write(tmp_path / "list.tsv", text)])
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("cell", "best"),
    [
        *((cell, None) for cell in ("n/a", "#N/A", "NA", "-", "\N{EM DASH}", "?", "None", "-inf")),
        *((cell, 1429) for cell in ("1.429E+03", "1,429e3", "1.42900E+03", "1429.0")),
        ("-1.2345678901234567891E+19", -12345678901234567891),
        ("2.5E-01", 0.25),
    ],
)
def test_ways_to_write_the_best_objective(tmp_path, cell, best):
    write(tmp_path / "m.mzn")
    listing = write(tmp_path / "list.tsv", f"model\tdata\tknown\tbest\nm.mzn\t-\tn/a\t{cell}")
    assert repr(find_problems([listing])[0].instance.best) == repr(best)


def test_columns_that_look_like_ours_get_a_warning(tmp_path):
    write(tmp_path / "m.mzn")
    header = "model,Status,objective,Best known,knwn,goal,date,gecode_status,gecode_objective"
    warnings = []
    find_problems([write(tmp_path / "list.csv", f"{header}\nm.mzn,,,,,,,,")], warnings.append)
    assert [tuple(text.split("'")[1::2]) for text in warnings] == [
        ("status", "known"),
        ("objective", "best"),
        ("best known", "best"),
        ("knwn", "known"),
    ]
