import numpy as np

from partwise.memo import clear_caches, memoise, shrink_caches


def test_shrinking_drops_what_was_used_least_recently():
    made = []

    @memoise
    def megabyte(name):
        made.append(name)
        return np.zeros(10**6, np.uint8)

    clear_caches()
    for name in "abca":
        megabyte(name)
    shrink_caches(2)
    for name in "acb":
        megabyte(name)
    assert made == list("abcb")
