"""Time the two studies against plain loops on one core, then at full scale on every core."""

import resource
import sys
import time

import numpy as np
from scipy import stats
from scipy.special import ndtr
from threadpoolctl import threadpool_limits

import malnut
from malnut.studies import dale, frison
from malnut.studies.runner import samples_of


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def dale_by_scipy(surveys, replicates):
    """One sample at a time, transforming only where Shapiro-Wilk rejects. Returns how many."""
    rng, done = np.random.default_rng(1), 0
    for _, index, sample in samples_of(surveys, ["muac", "whz"], {}):
        shift, cut_offs = (6, np.array([4, 3])) if index == "whz" else (0, np.array([125, 115]))
        population = rng.choice(sample.measured().values, 17_000) + shift
        for n in np.repeat(dale.SAMPLE_SIZES, replicates):
            x = rng.choice(population, n, replace=False)
            ndtr((cut_offs - x.mean()) / x.std(ddof=1)), (x < cut_offs[:, None]).mean(axis=1)
            if stats.shapiro(x).pvalue < 0.05:
                y, power = stats.boxcox(x)
                ndtr((stats.boxcox(cut_offs, power) - y.mean()) / y.std(ddof=1))
            done += 1
    return done


def frison_by_numpy(surveys, replicates):
    """One sample at a time, with its 2,000 replicates gathered in one array. Returns how many."""
    rng, done, cut_offs = np.random.default_rng(1), 0, np.array([[125], [115]])
    for _, _, sample in samples_of(surveys, ["muac"], {}):
        for n in np.repeat(frison.SAMPLE_SIZES, replicates):
            x = rng.choice(sample.measured().values, (25, n // 25))
            resampled = x[rng.integers(25, size=(2000, 25))].reshape(2000, n)
            mean = resampled.mean(axis=1)
            for sd in (resampled.std(axis=1, ddof=1), rng.choice([12, 12.5, 13], 2000)):
                ((cut_offs - mean) / sd).std(axis=1)
            done += 1
    return done


def ratio(name, fast, simulated, slow):
    fast()  # once to load the libraries
    with threadpool_limits(1):
        ours, table = timed(fast)
        theirs, count = timed(slow)
    each, loop = ours / simulated(table), theirs / count
    print(
        f"{name}: {1e6 * each:.1f} us a survey, the loop {1e6 * loop:.0f} us: {loop / each:.0f} times"
    )


def counted_samples(table):
    rows = table[(table["method"] == "classic") & (table["indicator"] == "gam")]
    # A survey with no oedema is simulated once and reported twice.
    return rows.drop_duplicates(["survey", "index", "sample_size", "mse"])["replicates"].sum()


def peak_megabytes(who):
    return resource.getrusage(who).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


like_dale, like_frison = malnut.synthetic_surveys(560, like="dale"), malnut.synthetic_surveys(852)
ratio(
    "Dale",
    lambda: malnut.dale_study(like_dale[:20], workers=1),
    counted_samples,
    lambda: dale_by_scipy(like_dale[:20], 5),
)
ratio(
    "Frison",
    lambda: malnut.frison_study(like_frison[:62], workers=1),
    counted_samples,
    lambda: frison_by_numpy(like_frison[:62], 5),
)
for name, study, surveys in (
    ("Dale", malnut.dale_study, like_dale),
    ("Frison", malnut.frison_study, like_frison),
):
    tenth, _ = timed(lambda: study(surveys[: len(surveys) // 10]))  # noqa: B023
    seconds, table = timed(lambda: study(surveys))  # noqa: B023
    megabytes = table.memory_usage(deep=True).sum() / 1e6
    print(
        f"{name}, full design: {seconds:.0f} s and {megabytes:.0f} MB of results; a tenth of it "
        f"{tenth:.1f} s"
    )

from joblib.externals.loky import get_reusable_executor  # noqa: E402

get_reusable_executor().shutdown(wait=True)
print(
    f"Peak memory: {peak_megabytes(resource.RUSAGE_SELF):.0f} MB here, "
    f"{peak_megabytes(resource.RUSAGE_CHILDREN):.0f} MB in a worker"
)
