title: K and the order
chapters: [k_calibration, forecasting]
paper_after: k_calibration
opening: >-
  Last year your programme admitted more than twice the number of children that was forecast. What
  should you base next year's order on?
aims:
  - Calculate a local K from a programme's admissions.
  - Choose the right basis for an order, for an area with past admissions and for one without.
  - Order from a routine export, and act on the warnings.
timing:
  - [5, "The opening question."]
  - [15, "Calibrating K, with the first example of Chapter 17."]
  - [15, "The worksheet on paper, in pairs."]
  - [15, "Forecasting from past admissions, from Chapter 18."]
  - [20, "The worksheet on the computer."]
  - [10, "Each person runs the order on their own export, if they have one."]
  - [10, "The answers, the usual mistakes and the summary."]
show:
  - title: Calibrating K
    chapter: k_calibration
    points:
      - K = admissions / (children × prevalence × coverage) − 1.
      - Most of its uncertainty usually comes from the prevalence of SAM.
      - K differs between years and between areas.
      - A local K is useful for a neighbouring area that has no admissions yet.
    advice: >-
      Work the example from northern Nigeria, and show how wide its interval is. Give the formula for
      the limits only briefly: assignment 3 states it in full. Leave out the bootstrap, and the
      equations for pooling several values of K.
  - title: Forecasting from past admissions
    chapter: forecasting
    points:
      - The forecast starts near the recent level of admissions, and returns towards the usual level.
      - It follows the seasons. A rise is expected to last longer than a fall.
      - The safety margin comes from the errors of earlier forecasts.
      - No yearly order covers a long crisis, so compare admissions with the forecast every month.
    advice: >-
      Show this after the paper task, in which the class finds that K only gives back last year's
      admissions. Show the real admissions, and then the drought in which the order was too small.
      Nobody needs to calculate this forecast by hand.
  - title: The rule for ordering
    chapter: forecasting
    points:
      - "An area with past admissions: forecast from them."
      - "An area with past admissions and a new survey or population: the same forecast, adjusted for the change."
      - "An area with no past admissions: the equation, with K from similar areas or from published values."
    advice: >-
      Ask each person which of the three describes their own districts. The page for the order applies
      this rule to each area, and says which basis it used.
mistakes:
  - mistake: Forgetting to subtract 1 when calibrating K.
    reply: The ratio is 1 + K. Published studies also differ on this, so check which one they report.
  - mistake: Ordering through K for an area that has past admissions.
    reply: This gives back the same admissions, with the uncertainty of the surveys added.
  - mistake: Treating a missing report as a month with no admissions.
    reply: The order is then too low. Fill the gaps, but only if those sites were open.
  - mistake: Trusting months in which the stores were empty.
    reply: Those admissions show the supply and not the need. Tell the supply office about them.
summary:
  - Order from an area's own past admissions whenever it has them.
  - Keep K for areas that have no past admissions.
  - Missing reports lower the order, so read the warnings before you sign.
paper:
  given: >-
    A district has {{ children|number }} children, a SAM of {{ sam|percent(0) }} and a coverage of
    {{ coverage|percent(0) }}. Last year it admitted {{ admitted|number }} children, at an even rate.
    The equation is: admissions = children × SAM × coverage × (1 + K).
  tasks:
    - ask: Calculate the district's K.
      working: >-
        {{ children|number }} × {{ sam }} × {{ coverage }} = {{ enrolled|number }}. So K =
        {{ admitted|number }} / {{ enrolled|number }} − 1 = **{{ k|number }}**.
    - ask: >-
        The district had calculated its caseload with a K of {{ usual_k }}, and had ordered one carton for
        each child. For how
        many months did that order last?
      working: >-
        It ordered {{ enrolled|number }} × {{ 1 + usual_k }} = {{ ordered|number }} cartons, and used
        {{ (admitted / 12)|number }} a month. The order lasted **{{ months|number(1) }}** months.
    - ask: >-
        There is no new survey. Put the district's own K back into the equation, to forecast next year.
        What do you notice? What should this district base its order on?
      working: >-
        {{ enrolled|number }} × (1 + {{ k|number }}) = **{{ admitted|number }}**, which is last year's
        admissions. K has added no information. The district should order from its past admissions.
    - ask: >-
        A similar district is opening its first programme. It has {{ new_children|number }} children
        and a SAM of {{ new_sam|percent(0) }}, and expects a coverage of
        {{ new_coverage|percent(0) }}. How many admissions should it expect in a year?
      working: >-
        It has no past admissions, so use the equation with the first district's K:
        {{ new_children|number }} × {{ new_sam }} × {{ new_coverage }} × (1 + {{ k|number }}) =
        **{{ new_caseload|number }}** admissions.
computer:
  given: >-
    The file `admissions.csv` is a synthetic export of monthly admissions. Each command prints the
    name of a page to open. Take the exact figures for all areas together from the page's table.
  tasks:
    - ask: >-
        How many admissions are expected in the next 12 months, and how many cartons are needed? What
        does the page warn you about?
      command: malnut run order -p admissions data/admissions.csv -o results/7a
      working: >-
        The expected admissions are **{{ reported.caseload|number }}**, and
        **{{ reported.order|number }}** cartons are needed. Some monthly reports are missing. Also, one
        row has "Plain" for "Plains", so the page orders for a district that does not exist. Correct
        such a row before you send a real order.
    - ask: >-
        The sites with missing reports were open. Have the gaps filled. How many cartons are needed
        now?
      command: malnut run order -p admissions data/admissions.csv -p fill_gaps yes -o results/7b
      working: >-
        **{{ filled.order|number }}** cartons are needed, for {{ filled.caseload|number }} expected
        admissions. The first order counted a missing report as no admissions.
