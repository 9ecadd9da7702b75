"""Small random games for the property tests, rich in ties and zeros."""

from fractions import Fraction

from hypothesis import strategies as st

from minsum import Instance

TIMES = st.one_of(
    st.integers(0, 4), st.fractions(0, 50, max_denominator=7), st.sampled_from([10**6, Fraction(1, 10**6)])
)
WEIGHTS = st.one_of(st.integers(1, 3), st.fractions(Fraction(1, 5), 20, max_denominator=5))


@st.composite
def machines(draw, most=5):
    """Times and weights on one machine."""
    jobs = draw(st.lists(st.tuples(TIMES, WEIGHTS), min_size=1, max_size=most))
    return [p for p, _ in jobs], [w for _, w in jobs]


@st.composite
def games(draw, *, jobs=5, machines=3, unit_weights=False, times=TIMES):
    """An instance and two assignments."""
    n, m = draw(st.integers(1, jobs)), draw(st.integers(1, machines))
    rows = [draw(st.dictionaries(st.integers(0, m - 1), times, min_size=1)) for _ in range(n)]
    instance = Instance(rows, None if unit_weights else [draw(WEIGHTS) for _ in range(n)], machines=m)
    x, y = (tuple(draw(st.sampled_from(instance.allowed(j))) for j in range(n)) for _ in range(2))
    return instance, x, y
