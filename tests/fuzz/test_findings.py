"""Each parser on its seeds, and on texts that are hard for it: a result or an InputError."""

from contextlib import suppress

import pytest
from parsers import PARSERS, bfiles, jumps, states, steps, weights

from exactwalk import InputError

pytestmark = pytest.mark.filterwarnings("ignore:the rule for")

HARD = {
    weights: [
        "((2^4096)^4096)^4096",
        "1e100000",
        "(" * 999,
        "(alpha+k+1)^64",
        "a;b;c;d;e;f;(a+b+c+d+e+f)^60",
        "0^-1",
        "0^k",
        "p=q;q=p;p",
        "٣",
        "\udcff",
    ],
    states: ["9" * 5000, "k|..", "0k|k", "1000k|..1000k+10000", "k|0..999", "0|..", "\udcff|k", "²"],
    jumps: [
        "1:(k+1)^64,-999..-1:(k+2)^64",
        "1..999,-999..-1|UDUDUDUDUDUDUDUDUDUDUDUD",
        "\udcff=1",
        "1:\x00",
        "=",
        "..",
        "U=1|\udcff",
    ],
    steps: ["9^99", "1e99..", "0..5:0", "0,0", ",", "a1e-100001", "a1/0", "a%", "m1e3", "٣"],
    bfiles: ["0 " + "9" * 10**5, "0 1\n0 1", "-0 -0", "\x00", "٣ ٣"],
}


@pytest.mark.parametrize("parser", PARSERS)
def test_seeds_are_read(parser):
    for text in PARSERS[parser]:
        parser(text)


@pytest.mark.parametrize(
    ("parser", "text"),
    [(parser, text) for parser in HARD for text in HARD[parser]],
    ids=lambda x: ascii(getattr(x, "__name__", x))[:30],
)
def test_hard_texts(parser, text):
    with suppress(InputError):
        parser(text)


def test_a_long_range_with_a_large_weight_is_refused():
    with pytest.raises(InputError, match="too long for so large a weight"):
        jumps("-999..-1:(k+2)^64")
