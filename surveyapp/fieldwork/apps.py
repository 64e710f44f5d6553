from django.apps import AppConfig


class FieldworkConfig(AppConfig):
    name = "surveyapp.fieldwork"

    def ready(self) -> None:
        from surveyapp.fieldwork.questions import QUESTION_TYPES
        from surveyapp.studies.protocol import Block

        Block.types.update(QUESTION_TYPES)
