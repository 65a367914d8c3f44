"""Where a built-in lesson points to another, or to its own clock, the student finds it there."""

import re

import pytest

from hebb_core import simulate
from hebb_lab.lessons import built_in_lessons

LESSONS = {lesson.title: lesson for lesson in built_in_lessons()}
PROMISES = {
    ("subspace", "pca"): "Each neuron now carries mostly one component",
    ("pca", "patience"): "close components do not unmix",
    ("similarity", "locality"): "The cost compares every sample with every other",
    ("locality", "oja"): "This is Oja's rule",
    ("locality", "subspace"): "anti-Hebbian",
    ("locality", "threshold"): "Its cost also charges for output variance",
    ("threshold", "dropout"): "marked ✕",
    ("threshold", "patience"): "A component just above α",
    ("whitening", "information"): "This is what whitening is for",
    ("silent", "change"): "keeps shrinking",
    ("change", "silent"): "Now give the adaptive network the same surprise",
}
"""For each reference from one lesson to another, words that keep its promise."""


def words_of(lesson):
    texts = []
    for step in lesson.steps:
        texts += [step.setup.text, step.question, step.task, step.result.text]
        texts += [choice.feedback for choice in step.choices]
        texts += [step.inside.text] if step.inside else []
    return " ".join(text.striptags() for text in texts)


def test_each_reference_names_a_lesson_that_has_what_it_promises():
    references = {
        (lesson.name, LESSONS[title].name): LESSONS[title]
        for lesson in LESSONS.values()
        for title in re.findall(r"lesson “(.*?)”", words_of(lesson))
    }
    assert references.keys() == PROMISES.keys()
    for reference, target in references.items():
        assert PROMISES[reference] in words_of(target), reference


@pytest.mark.parametrize("lesson", LESSONS.values(), ids=lambda lesson: lesson.name)
def test_no_text_depends_on_the_order_of_the_lessons_or_on_their_host(lesson):
    assert not re.search(r"(?<![Tt]his )\blessons?\b(?! “)|full Hebb Lab", words_of(lesson))


def test_a_pause_that_a_text_names_is_on_the_clock():
    named = [
        step.setup
        for lesson in LESSONS.values()
        for step in lesson.steps
        if re.search(rf"(at|until) sample {step.setup.at:,}\b", step.setup.text.striptags())
    ]
    assert named
    for setup in named:
        assert setup.at in simulate(setup.settings).samples
