import random

import pytest

from fomacg_py.tools.common.align import align


@pytest.mark.parametrize("seed", range(20))
def test_edits_cost_only_the_tokens_that_they_touch(seed):
    rng = random.Random(seed)
    left = [str(int(rng.paretovariate(0.3)) % 500) for _ in range(3000)]
    right, untouched = [], 0
    for token in left:
        if rng.random() < 0.02:
            right += ["other"] * rng.randrange(3)
        else:
            right.append(token)
            untouched += 1
    pairs = align(left, right)
    assert all(left[i] == right[j] for i, j in pairs)
    assert all(a[0] < b[0] and a[1] < b[1] for a, b in zip(pairs, pairs[1:], strict=False))
    assert len(pairs) >= 0.99 * untouched


def test_gold_for_a_late_part_of_the_text():
    rng = random.Random(0)
    left = [str(rng.randrange(50)) for _ in range(20000)]
    assert align(left, left[15000:16000]) == [(15000 + i, i) for i in range(1000)]


def test_texts_that_never_agree_for_long():
    left = [token for i in range(2000) for token in (str(i), "a")]
    right = [token for i in range(2000) for token in (str(i), "b")]
    assert align(left, right) == [(i, i) for i in range(0, 4000, 2)]


def test_texts_with_nothing_in_common():
    assert align(["a"] * 5000, ["b"] * 5000) == align([], ["a"]) == []
