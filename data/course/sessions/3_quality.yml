title: Checking a survey
chapters: [quality]
opening: >-
  A survey reports a GAM of 17%, with a narrow confidence interval. What could have gone wrong in
  the fieldwork, and could you see it in the data?
aims:
  - Read a plausibility report, and name the fault that a failed check suggests.
  - Explain why random errors of measurement raise the prevalence.
  - Decide which of a survey's figures can be reported.
timing:
  - [10, "The opening question. List on the board the faults that the class has met."]
  - [20, "What each fault does, and which check shows it."]
  - [10, "The worksheet on paper, in pairs."]
  - [20, "The worksheet on the computer."]
  - [20, "Each person runs the survey report on their own survey, or on one from the worksheet."]
  - [10, "The answers, the usual mistakes and the summary."]
show:
  - title: Random error raises the prevalence
    chapter: quality
    points:
      - Careless measuring makes some readings too high and others too low.
      - The mean hardly changes, but the SD becomes wider.
      - A wider curve has more children below the cut-off.
      - A larger sample does not remove this bias.
    advice: >-
      Draw two curves with the same mean and different SDs, and shade the two tails. With a mean WHZ
      of −0.75, GAM is 10.6% if the SD is 1, and 13.9% if the SD is 1.15. So an SD that ENA still
      rates as acceptable can raise GAM by about a third.
  - title: Faults, and the checks that show them
    chapter: quality
    points:
      - "Typing errors: many values are flagged as unlikely."
      - "Careless measuring: the SD of WHZ is well above 1."
      - "Extreme values deleted: the SD of WHZ is well below 1."
      - "Rounding: some last digits are too common (digit preference)."
      - "Children missed: the ratio of ages or of sexes is unusual."
    advice: >-
      Go back to the list on the board, and match each fault to a check. Some faults have no check.
      If every height board is wrong by the same amount, the score can be excellent and the
      prevalence still wrong. Show the chapter's figure of faults here.
mistakes:
  - mistake: Believing that random errors cancel out.
    reply: They cancel in the mean. They do not cancel in the tail, where the cases are.
  - mistake: Reading only the overall score.
    reply: A survey can be acceptable overall although a wide SD has raised its GAM. Read every check.
  - mistake: Treating every penalty point as a fault.
    reply: There are many checks, so a good survey often loses a few points by chance.
  - mistake: Deleting values until the score improves.
    reply: This removes real cases. Check flagged values against the forms, and report what you excluded.
summary:
  - Check the quality before you read the estimate.
  - A wide SD means that the prevalence may be too high.
  - A good score does not prove that the measurements are right.
paper:
  given: >-
    A team records MUAC for {{ n }} children. Of the readings, {{ favoured }} end in 0 and
    {{ favoured }} end in 5. Each of the other eight digits ends {{ other }} readings.
  tasks:
    - ask: >-
        You would expect each digit {{ expected|number }} times. For each of the ten digits, calculate
        (observed − expected)² / expected. Add the ten results to get chi-squared.
      working: >-
        The digits 0 and 5 each give ({{ favoured }} − {{ expected|number }})² / {{ expected|number }} =
        {{ terms[0]|number }}. The other eight each give ({{ other }} − {{ expected|number }})² /
        {{ expected|number }} = {{ terms[1]|number(1) }}. The sum is **{{ chi_squared|number }}**.
    - ask: >-
        The digit preference score is 100 × √(chi-squared / (9 × n)), where n is the number of
        readings. A score above 20 is problematic. Calculate it. What is the team doing?
      working: >-
        100 × √({{ chi_squared|number }} / {{ 9 * n }}) = **{{ score|number }}**, which is
        {{ rating }}. The team often rounds to the nearest 5 mm.
computer:
  given: >-
    Of three synthetic surveys, one has no fault. In one the teams rounded their readings, and in one
    somebody deleted the extreme values. For each survey, give the overall score and say which it is.
  tasks:
    - ask: Check the first survey.
      command: malnut check data/survey_a.csv
      working: &verdict >-
        {% set found = surveys[task] %}The score is **{{ found.score|number }}**
        ({{ found.rating }}). The fault is: {{ found.fault }}. The checks rated problematic are:
        {{ found.failed or "none" }}.
    - ask: Check the second survey.
      command: malnut check data/survey_b.csv
      working: *verdict
    - ask: Check the third survey.
      command: malnut check data/survey_c.csv
      working: *verdict
