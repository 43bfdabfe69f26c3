import pytest

from tools.underscores import misnamed


@pytest.mark.parametrize(
    ("module", "folders", "named", "faults"),
    [
        ("a.b._m", {"a.b"}, (), 0),
        ("a.b._m", {"a.b", "a.c"}, (), 1),
        ("a.b._m", {"a.b.inner"}, (), 1),
        ("a.b._m", {"a.b"}, ("a.b._m",), 1),
        ("a.b.m", {"a.b"}, (), 1),
        ("a.b.m", {"a.b"}, ("a.b.m",), 0),
        ("a.b.m", {"a.c"}, (), 0),
    ],
)
def test_an_underscore_means_that_only_the_folder_uses_it(module, folders, named, faults):
    assert len(list(misnamed({module: folders}, named))) == faults
