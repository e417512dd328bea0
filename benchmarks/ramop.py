"""Time a whole RAM-OP analysis: reading, all indicators and PROBIT, three groups, 400 replicates."""

import time
from statistics import median

import malnut
from malnut.files import public_data
from malnut.teaching.examples import example_path

names = ("addis-ramop.csv", "addis-ramop-psu.csv")
if all(map(public_data.is_present, names)):
    survey, sizes = (public_data.data_folder() / name for name in names)
else:
    survey, sizes = example_path("ramop"), example_path("ramop_psu")

seconds = []
for _ in range(5):
    start = time.perf_counter()
    data = malnut.read_survey(survey, population="older", psu_population=sizes)
    results = malnut.ramop_estimates(data, replicates=400)
    seconds.append(time.perf_counter() - start)
print(
    f"RAM-OP, {survey.name}: {results['estimate'].count()} estimates in {median(seconds):.2f} s "
    f"(median of 5; first {seconds[0]:.2f} s)"
)
