title: Cases and clusters
chapters: [measurements, classic]
opening: >-
  A survey finds that 10% of the children in 30 villages are acutely malnourished. What might a
  second survey have found, in 30 other villages of the same district?
aims:
  - Apply the case definitions of GAM, MAM and SAM.
  - Calculate the standard error and the design effect of a small cluster sample.
  - Explain why a survey that finds no cases does not show that there are none.
timing:
  - [10, "Introductions. Ask the opening question, and write the guesses on the board."]
  - [15, "The case definitions, from Chapter 1."]
  - [20, "The standard error, the interval and the design effect, from Chapter 2."]
  - [15, "The worksheet on paper, in pairs."]
  - [20, "The worksheet on the computer. Use this time to mend any installation."]
  - [10, "The answers, the usual mistakes and the summary."]
show:
  - title: Which children are cases
    chapter: measurements
    points:
      - "Global acute malnutrition (GAM): MUAC under 125 mm, or a weight-for-height z-score (WHZ) under −2."
      - "Severe acute malnutrition (SAM): MUAC under 115 mm, or WHZ under −3."
      - A child with oedema in both feet has SAM, whatever the measurements.
      - Moderate acute malnutrition (MAM) is GAM minus SAM.
    advice: >-
      Pass round a MUAC tape if you have one. Ask the class to classify arms of 114, 115, 124 and
      125 mm, which are SAM, MAM, MAM and not a case. Say that MUAC and WHZ often find different
      children, so every prevalence must name its index.
  - title: The standard error of a cluster sample
    chapter: classic
    points:
      - The estimate p is the number of cases divided by the number of children, n.
      - A cluster's residual r is its number of cases minus the number expected from p.
      - With m clusters, SE² = m / (m − 1) × Σr² / n².
      - The more the clusters differ, the larger is the standard error (SE).
    advice: >-
      Work the chapter's small example on the board, with one column each for cases, expected cases,
      residuals and their squares. Point out that the residuals add up to zero, which is a useful
      check. Leave out the derivation, and the section on weights and strata.
  - title: The design effect, and surveys with no cases
    chapter: classic
    points:
      - The design effect is SE² divided by the variance of a simple random sample of the same size.
      - The effective sample size is n divided by the design effect.
      - If a simple random sample of 60 children has no SAM, the true prevalence could still be 5%.
    advice: >-
      Ask what 20 children from one village would be worth if all the children of a village were
      exactly alike. They would be worth one child. For the last point, calculate 0.95 to the power
      60: about one such sample in twenty has no cases.
mistakes:
  - mistake: Adding SAM to GAM.
    reply: GAM already includes the severe cases.
  - mistake: Counting an arm of exactly 125 mm as a case.
    reply: A case lies below the cut-off. This matters most when teams round to the nearest 5 mm.
  - mistake: Ignoring the clusters.
    reply: The estimate stays the same, but the interval is usually too narrow.
  - mistake: Multiplying the SE by the design effect.
    reply: The design effect multiplies the variance. The SE grows by its square root.
summary:
  - Name the index with every prevalence.
  - Clusters usually widen the confidence interval, and the design effect says by how much.
  - A survey with no cases still has an upper confidence limit.
paper:
  given: >-
    A team measures {{ size }} children in each of {{ m }} villages. The villages have
    {{ cases[:-1]|join(", ") }} and {{ cases[-1] }} cases of GAM.
  tasks:
    - ask: Calculate the prevalence p, which is the cases divided by the number of children, n.
      working: p = {{ cases|sum }} / {{ n }} = **{{ p|percent(0) }}**.
    - ask: >-
        A village's residual r is its cases minus {{ size }} × p. Calculate the residuals. Then
        calculate the standard error from SE² = {{ m }}/{{ m - 1 }} × Σr² / n², where Σr² is the sum
        of the squared residuals.
      working: >-
        The residuals are {{ residuals|map("number")|join(", ") }}, and Σr² = {{ squares|number }}. So
        SE² = {{ m }}/{{ m - 1 }} × {{ squares|number }} / {{ n }}² = {{ variance|number(5) }}, and the
        SE is **{{ (100 * variance ** 0.5)|number(1) }}** percentage points.
    - ask: >-
        A simple random sample would have the variance p × (1 − p) / (n − 1). Divide SE² by this to
        get the design effect. Then divide n by the design effect to get the effective sample size.
      working: >-
        The design effect is {{ variance|number(5) }} / {{ simple|number(6) }} =
        **{{ effect|number(2) }}**. The effective sample size is {{ n }} / {{ effect|number(2) }} =
        **{{ (n / effect)|number }}** children.
computer:
  given: The file `clusters.csv` is a synthetic cluster survey.
  tasks:
    - ask: Give GAM by MUAC, with its 95% interval and its design effect.
      command: malnut estimate data/clusters.csv --method classic
      working: >-
        There are {{ clustered.cases|number }} cases among {{ clustered.n|number }} children. GAM is
        **{{ clustered|prevalence }}**, and the design effect is **{{ clustered.deff|number(2) }}**.
    - ask: This command ignores the clusters. What changes, and which result should you report?
      command: malnut estimate data/clusters.csv --method classic --column cluster=
      working: >-
        GAM is now **{{ unclustered|prevalence }}**. The estimate is the same, but the interval is too
        narrow. Report the first result, because the children were sampled in clusters.
