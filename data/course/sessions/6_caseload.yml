title: From prevalence to caseload
chapters: [caseload]
opening: >-
  A district is opening its first treatment programme. A survey finds that 2% of its 100,000 children
  have SAM. For how many children should you order a year's treatment?
aims:
  - Explain why a year has many more cases than a survey finds.
  - Calculate the burden and the caseload of an area that has no past admissions.
  - Explain why an order must be larger than the expected need.
timing:
  - [10, "The opening question. Ask which multiplier each person's office uses."]
  - [20, "Prevalence, incidence and K, with the bathtub and the calculator in Chapter 16."]
  - [15, "The uncertainty of a caseload, and the safety margin."]
  - [15, "The worksheet on paper, in pairs."]
  - [20, "The worksheet on the computer."]
  - [10, "The answers, the usual mistakes and the summary."]
show:
  - title: The rule for ordering
    chapter: caseload
    points:
      - If an area has its own past admissions, order from those. Session 7 shows how.
      - Only if it has none, use the equation of this session.
    advice: >-
      State the rule before the equation, and leave it on the board for the rest of the day. Otherwise
      the class will go home and use the equation for programmes that have years of records.
  - title: Burden and caseload
    chapter: caseload
    points:
      - A survey counts the cases on one day. More children become cases during the year.
      - The incidence correction factor K is the number of new cases in a year for each existing case.
      - Burden = children × prevalence × (1 + K).
      - Caseload = burden × the programme's coverage.
    advice: >-
      Start from the drawing of the bathtub. The survey measures the level of the water, but the
      programme must treat all the water that flows through. Show the two simulated districts that
      have the same prevalence and very different numbers of cases. Then move K in the calculator.
  - title: From a caseload to an order
    chapter: caseload
    points:
      - The conventional K of 1.6 is often far too low, and K differs widely between places.
      - Prevalence and coverage are uncertain too.
      - An order for the expected caseload is too small in about one year in two.
      - So add a safety margin, and order again when the first months' admissions are known.
    advice: >-
      Show the published values of K. Ask which is worse, a carton too few or a carton too many, and
      by how much. Then show how quickly the order grows as the chance of having enough nears 100%.
mistakes:
  - mistake: Multiplying by K in place of 1 + K.
    reply: The 1 stands for the children who are already cases. A K of 1.6 gives a multiplier of 2.6.
  - mistake: Using the whole population, or GAM.
    reply: For therapeutic food, use the children aged 6 to 59 months and the prevalence of SAM.
  - mistake: Using SAM by WHZ for a programme that admits by MUAC.
    reply: The prevalence must have the same case definition as the admissions.
  - mistake: Using the equation although the area has past admissions.
    reply: Those admissions already reflect the area's own K and coverage. Order from them.
summary:
  - A year has many more cases than a survey finds.
  - Use the equation with K only for an area that has no past admissions.
  - Its result is very uncertain, so order again early.
paper:
  given: >-
    A district is opening its first programme, so it has no past admissions. It has
    {{ children|number }} children aged 6 to 59 months, and a SAM of {{ sam|percent(0) }}. It expects
    a coverage of {{ coverage|percent(0) }}, which means that it will treat that share of the cases.
  tasks:
    - ask: How many children have SAM today?
      working: >-
        {{ children|number }} × {{ sam }} = **{{ today|number }}** children.
    - ask: >-
        The burden in a year is today's cases × (1 + K). The caseload is the burden × the coverage.
        Calculate both with the conventional K of {{ k }}.
      working: >-
        The burden is {{ today|number }} × {{ 1 + k }} = **{{ burden|number }}** cases. The caseload is
        {{ burden|number }} × {{ coverage }} = **{{ caseload|number }}** admissions.
    - ask: >-
        K is 12 divided by the length of an average episode in months. Calculate K and the caseload if
        an episode lasts {{ episode }} months.
      working: >-
        K = 12 / {{ episode }} = **{{ other_k|number }}**. The caseload is {{ today|number }} ×
        {{ (1 + other_k)|number }} × {{ coverage }} = **{{ other_caseload|number }}** admissions.
computer:
  given: >-
    The same district's figures have 95% limits: SAM is {{ sam }}, and coverage is {{ coverage }}.
    Each command prints the name of a page to open. Take the exact figures from the page's table.
  tasks:
    - ask: With a K of {{ k }}, how many admissions are expected, and how many cartons are needed?
      command: >-
        malnut run order -p population_size {{ children }} -p prevalence "{{ sam }}"
        -p coverage "{{ coverage }}" -p k {{ k }} -o results/6a
      working: >-
        The expected admissions are **{{ conventional.caseload|number }}**, as on paper. With the
        safety margin, **{{ conventional.order|number }}** cartons are needed. The page warns that
        this K has no limits.
    - ask: >-
        Leave K out, so that a published value and its limits are used. What are the two figures now?
        Why has the safety margin grown, and when should the district order again?
      command: >-
        malnut run order -p population_size {{ children }} -p prevalence "{{ sam }}"
        -p coverage "{{ coverage }}" -o results/6b
      working: >-
        The expected admissions are **{{ published.caseload|number }}**, and
        **{{ published.order|number }}** cartons are needed. The margin now allows for how much K
        differs between places. The district should order again if its admissions pass the limits at the
        top of the page. In any case it should order again after a few months, from its own admissions.
        The first month is the largest, because the existing cases are admitted then.
