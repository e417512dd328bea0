"""Helpers shared by the tests."""

import os
import warnings

import pandas as pd
import pytest

import malnut
from malnut.surveys import public


def public_file(name):
    if not os.environ.get("MALNUT_DATA") or not public.is_present(name):
        pytest.skip(f"needs the public survey {name}: set MALNUT_DATA and run 'malnut fetch'")
    return public.data_folder() / name


def read_quietly(source, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", malnut.MalnutWarning)
        return malnut.read_survey(source, **options)


def survey_of(population="children", **columns):
    return read_quietly(pd.DataFrame(columns), population=population)
