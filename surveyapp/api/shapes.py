"""The parts of responses that several routes share, for the schema."""

from rest_framework import serializers

from surveyapp.api.endpoint import Shape


def number() -> serializers.FloatField:
    return serializers.FloatField(allow_null=True)


def text() -> serializers.CharField:
    return serializers.CharField(allow_null=True, allow_blank=True)


def sentences() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


def weights_name() -> serializers.CharField:
    how = "A reference's name, STUDY, STUDY/fits/ID or STUDY/releases/VERSION."
    return serializers.CharField(max_length=200, help_text=how)


class Interval(Shape):
    state = serializers.CharField()
    weight = number()
    lower = number()
    upper = number()


class Weight(Interval):
    """A method may add columns of its own."""

    score = number()
    se = number()
    answers = serializers.IntegerField()
    note = text()


class Provenance(Shape):
    study = serializers.CharField()
    fit = serializers.IntegerField()
    method = serializers.CharField()
    settings = serializers.DictField()
    seed = serializers.IntegerField()
    software_version = serializers.CharField(allow_blank=True)
    simulated = serializers.BooleanField()
    respondents = serializers.IntegerField()
    left_out = serializers.DictField()
    answers = serializers.DictField(child=serializers.IntegerField())
    last_answer_at = serializers.DateTimeField(allow_null=True)
    wording_notes = sentences()
    started_at = serializers.DateTimeField(allow_null=True)
    finished_at = serializers.DateTimeField(allow_null=True)
