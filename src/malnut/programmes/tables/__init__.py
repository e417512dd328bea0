"""Read a programme's own tables of population, prevalence, coverage and yearly admissions."""
