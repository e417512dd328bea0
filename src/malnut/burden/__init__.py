"""From prevalence to burden and caseload, after Bulti et al. (2017)."""
