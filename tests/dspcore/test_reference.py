from tests.reference import PATH, reference


def test_the_librarys_reference_is_current():
    assert PATH.read_text("utf-8") == reference(), "write it again with ./run reference"
